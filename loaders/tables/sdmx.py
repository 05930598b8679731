"""SDMX-CSV: one observation a row, with each concept as a code, a label, `code: label`, or a column for each."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.categories import SEXES, TOTAL
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.tables.downloads import is_users, whole_rows
from firstyear.warehouse.errors import InputError

_CONCEPTS = {
    "GEOGRAPHIC_AREA": "REF_AREA",
    "REFERENCE_AREA": "REF_AREA",
    "OBSERVATION_VALUE": "OBS_VALUE",
    "OBSERVATION_STATUS": "OBS_STATUS",
    "UNIT_OF_MEASURE": "UNIT_MEASURE",
    "REFERENCE_DATE": "REF_DATE",
    "TIME": "TIME_PERIOD",
}
_SEX_CODES = {"T": "total", "_T": "total", "M": "male", "F": "female", "UNK": "unknown", "_U": "unknown"}


class Term(NamedTuple):
    """A concept's value. Where the file gives only a code or only a label, both hold it."""

    code: str = ""
    label: str = ""

    @property
    def is_total(self) -> bool:
        return self.code in ("", "_T", "_Z", "T", "TOTAL") or plain(self.label) in TOTAL


@lru_cache(maxsize=4096)
def term(first: str, second: str = "") -> Term:
    if both := re.fullmatch(r"([A-Z0-9_][A-Z0-9_.+-]*|[a-z]{1,3}): ?(.+)", first):
        return Term(both[1], both[2])
    return Term(first or second, second or first)


def sex_of(file: InputFile, value: Term, row: int | None) -> str:
    sex = _SEX_CODES.get(value.code or "T") or SEXES.get(plain(value.label))
    if sex is None:
        raise InputError(file.name, f"{value.label!r} is not a sex", "Load the file as it was downloaded.", row=row)
    return sex


def columns(header: list[str]) -> dict[str, list[int]]:
    """Each concept's columns, the code's first, under its identifier in capitals."""
    names = [plain(cell.partition(":")[0]).upper().replace(" ", "_") for cell in header]
    found: dict[str, list[int]] = {}
    for position, (cell, name) in enumerate(zip(header, names, strict=True)):
        before = header[position - 1] if position else ""
        if is_users(cell):
            continue
        if (
            re.fullmatch(r"[a-z][a-z0-9_]*", before)
            and not is_users(before)
            and cell != cell.upper()
            and cell[:1].isupper()
            and ":" not in cell
        ):
            name = names[position - 1]  # Eurostat follows each identifier with its name.
        elif name.endswith("_NAME") and name.removesuffix("_NAME") in names:
            continue
        found.setdefault(_CONCEPTS.get(name, name), []).append(position)
    for position, name in enumerate(names):
        if name.endswith("_NAME") and name.removesuffix("_NAME") in found:
            found[name.removesuffix("_NAME")].append(position)
    found.pop("", None)
    for positions in found.values():
        positions.sort(key=lambda position: not header[position].isupper())
    return found


def head_concepts(file: InputFile) -> dict[str, list[int]]:
    """The concepts of an SDMX-CSV file, and none for any other file."""
    return next((found for row in tabular.head_grid(file)[:10] if "OBS_VALUE" in (found := columns(row))), {})


class Row(NamedTuple):
    number: int
    cells: list[str]
    concepts: dict[str, list[int]]

    def text(self, concept: str) -> str:
        return self.cells[self.concepts[concept][0]] if concept in self.concepts else ""

    def term(self, concept: str) -> Term:
        if concept not in self.concepts:
            return Term()
        return term(*(str(self.cells[position]) for position in self.concepts[concept][:2]))


def rows(file: InputFile, options: Options) -> Iterator[Row]:
    numbered = enumerate(tabular.iter_rows(file, options), 1)
    for _, header in numbered:
        if "OBS_VALUE" in (concepts := columns(header)):
            yield from (Row(number, cells, concepts) for number, cells in whole_rows(file, header, numbered))
            return
    raise InputError(file.name, "it has no OBS_VALUE column", "Download the data as SDMX-CSV.")
