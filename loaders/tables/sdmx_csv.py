"""SDMX-CSV from any publisher: an observation a row, each concept as a code, a label, both, or a column for each."""

from __future__ import annotations

import re
from collections import Counter
from functools import partial
from itertools import islice

import numpy as np

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.files.inputs import remembered
from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Role
from firstyear.loaders.tables.dataset import Dataset, Term, multiplier, readings
from firstyear.loaders.tables.downloads import is_users, open_ending, whole_rows
from firstyear.warehouse.errors import InputError

NAME = "sdmx-csv"
ORDER = 10  # After the publishers who use it.

# Other names for the standard concepts.
_CONCEPTS = {
    "GEOGRAPHIC_AREA": "REF_AREA",
    "REFERENCE_AREA": "REF_AREA",
    "OBSERVATION_VALUE": "OBS_VALUE",
    "OBSERVATION_STATUS": "OBS_STATUS",
    "UNIT_OF_MEASURE": "UNIT_MEASURE",
    "REFERENCE_DATE": "REF_DATE",
    "TIME": "TIME_PERIOD",
}
_ROLES: dict[str, Role] = {
    **{"REF_AREA": "place", "TIME_PERIOD": "period", "FREQ": "ignore", "FREQUENCY": "ignore"},
    **{"UNIT_MEASURE": "measure", "UNIT_MULT": "measure"},
}
_NOT_DIMENSIONS = re.compile(r"DATAFLOW|STRUCTURE.*|ACTION|LAST_UPDATE|(OBS|CONF)_.*|SERIES_KEY")
_DIMENSIONS = ("REF_AREA", "TIME_PERIOD", "SEX", "AGE", "MEASURE", "INDICATOR")  # Wherever they have been moved to.
_BATCH_ROWS = 20_000


def recognises(file: InputFile) -> bool:
    return not head_concepts(file).keys().isdisjoint({"DATAFLOW", "STRUCTURE_ID"})


def claims(file: InputFile, options: Options) -> bool:
    """Options that name its columns, and not its dimensions, are for the plain table."""
    if options.header_rows or not recognises(file):
        return False
    header = next(row for row in tabular.head_grid(file) if "OBS_VALUE" in _columns(row))
    names = {"*", *(name for concept, name in _names(header).items() if concept != "OBS_VALUE")}
    return not options.mapping and all(entry.partition("=")[2].strip() in names for entry in options.column)


def read(file: InputFile, options: Options) -> list[Reading]:
    whole = dataset(file, options)
    flows = whole["DATAFLOW" if "DATAFLOW" in whole.terms else "STRUCTURE_ID"]
    parts = (_in_words(whole.take(flows.codes == at), flow) for at, flow in enumerate(flows.values))
    return readings(file, options, parts, open_ending(file))


def _in_words(data: Dataset, flow: Term) -> Dataset:
    """One dataflow's observations, with the codes that all of SDMX shares put in words."""
    name = data["STRUCTURE_NAME"].values[0].label or flow.label
    data.title = [name or re.sub(r".*:|\(.*", "", flow.code).replace("_", " ")]
    data.dimensions = [each for each in data.dimensions if any(term.code for term in data[each].values)]
    data.roles = {each: role for each, role in _ROLES.items() if each in data.dimensions}
    for identifier in data.dimensions:
        data.terms[identifier] = data[identifier].map(partial(_standard, identifier))
    if re.match(r"IAEG|UNSD|UN:", flow.code):
        data.terms["REF_AREA"] = data["REF_AREA"].map(_named_country)
    statuses = {code: status for status, codes in word_lists.written("sdmx_statuses").items() for code in codes}
    confidential = data["CONF_STATUS"].map(lambda term: term.code == "C")
    data.terms["OBS_STATUS"] = (
        data["OBS_STATUS"]
        .pair(confidential)
        .map(
            lambda pair: Term(
                pair[0].code, "suppressed" if pair[1] else statuses.get(pair[0].code, pair[0].label.lower())
            )
        )
    )
    data.terms["UNIT_MULT"] = data["UNIT_MULT"].map(lambda term: Term(term.code, multiplier(term.code)))
    return data


def _standard(identifier: str, term: Term) -> Term:
    if identifier == "TIME_PERIOD":
        return Term(term.code, re.sub(r"-A1$|(?<=\d{4}-)M", "", term.code))
    for label, codes in word_lists.written("sdmx_codes").items():
        is_bare = term.code == term.label or (label == "Total" and identifier != "REF_AREA")
        if is_bare and (term.code in codes or f"{identifier}.{term.code}" in codes):
            return Term(term.code, label)
    return Term(term.code, term.age or term.label) if "AGE" in identifier and term.code == term.label else term


def _named_country(area: Term) -> Term:
    """The United Nations code a country by its ISO number."""
    import pycountry

    country = pycountry.countries.get(numeric=area.code.zfill(3)) if area.code == area.label else None
    return Term(area.code, country.alpha_3) if country else area


def term(first: str, second: str = "") -> Term:
    if not second and (both := re.fullmatch(r"([A-Z0-9_][A-Z0-9_.+-]*|[a-z]{1,3}): ?(.+)", first)):
        return Term(both[1], both[2])
    return Term(first or second, second or first)


def sex_of(file: InputFile, value: Term) -> str:
    codes = {"": "total", "T": "total", "_T": "total", "M": "male", "F": "female", "UNK": "unknown", "_U": "unknown"}
    if (sex := codes.get(value.code) or SEXES.get(plain(value.label))) is None:
        raise InputError(file.name, f"{value.label!r} is not a sex", "Load the file as it was downloaded.")
    return sex


@remembered
def head_concepts(file: InputFile) -> dict[str, list[int]]:
    """The concepts of an SDMX-CSV file, and none for any other file."""
    headers = (row for row in tabular.head_grid(file)[:10] if any(cell[:3].upper() == "OBS" for cell in row))
    return next((found for row in headers if "OBS_VALUE" in (found := _columns(row))), {})


def dataset(file: InputFile, options: Options, value: str = "OBS_VALUE") -> Dataset:
    """The concepts that stand before the value are the dimensions. Rows that order a deletion are left out."""
    numbered = enumerate(tabular.iter_rows(file, options), 1)
    header = next((row for _, row in numbered if value in _columns(row)), None)
    if header is None:
        raise InputError(file.name, f"it has no {value} column", "Download the data as SDMX-CSV.")
    concepts, body = _columns(header), whole_rows(file, header, numbered)
    numbers: list[int] = []
    parts: dict[int, list[Column[str]]] = {at: [] for positions in concepts.values() for at in positions[:2]}
    while batch := list(islice(body, _BATCH_ROWS)):
        numbers += (number for number, _ in batch)
        for at, columns in parts.items():
            columns.append(Column.of(row[at] for _, row in batch))
    cells = {at: Column.concat(columns) for at, columns in parts.items()}
    values = concepts.pop(value)
    data = Dataset(
        {name: _terms(name, [cells[at] for at in positions[:2]]) for name, positions in concepts.items()},
        [
            name
            for name, positions in concepts.items()
            if (positions < values or name in _DIMENSIONS) and not _NOT_DIMENSIONS.fullmatch(name)
        ],
        cells[values[0]],
        np.array(numbers),
        _names(header),
    )
    deleted = data["ACTION"].where(lambda action: action.code == "D")
    if deleted.all():
        raise InputError(file.name, "its rows only order deletions", "Download the data themselves.")
    data.skipped += Counter({"orders to delete, which are not followed": int(deleted.sum())})
    return data.take(~deleted) if deleted.any() else data


def _names(header: list[str]) -> dict[str, str]:
    return {concept: header[at[-1]].split(":", 1)[-1].strip() for concept, at in _columns(header).items()}


def _terms(concept: str, columns: list[Column[str]]) -> Column[Term]:
    if concept in ("DATAFLOW", "STRUCTURE_ID"):  # AGENCY:ID(VERSION), which may be followed by a name.
        return columns[0].map(lambda cell: Term(*re.split(r"(?<=\)): ?", cell, maxsplit=1)))
    return columns[0].map(term) if len(columns) == 1 else columns[0].pair(columns[1]).map(lambda pair: term(*pair))


def _columns(header: list[str]) -> dict[str, list[int]]:
    """Each concept's columns, the code's first, under its identifier in capitals."""
    names = [plain(cell.partition(":")[0]).upper().replace(" ", "_") for cell in header]
    # With `labels=name`, each identifier is followed by its name. Eurostat's identifiers are in lower case.
    identifier = r"[A-Za-z][A-Z0-9_]+|[a-z][a-z0-9_]*" if "STRUCTURE_NAME" in names else r"[a-z][a-z0-9_]*"
    found: dict[str, list[int]] = {}
    for position, (cell, name) in enumerate(zip(header, names, strict=True)):
        before = header[position - 1] if position else ""
        if is_users(cell) or (
            name.endswith("_NAME") and name.removesuffix("_NAME") in names and "STRUCTURE" not in name
        ):
            continue
        is_name = cell != cell.upper() and cell[:1].isupper() and ":" not in cell
        if is_name and re.fullmatch(identifier, before) and not is_users(before):
            name = names[position - 1]
        found.setdefault(_CONCEPTS.get(name, name), []).append(position)
    for position, name in enumerate(names):
        if name.endswith("_NAME") and name not in found and name.removesuffix("_NAME") in found:
            found[name.removesuffix("_NAME")].append(position)
    found.pop("", None)
    for positions in found.values():
        positions.sort(key=lambda position: not header[position].isupper())
    return found
