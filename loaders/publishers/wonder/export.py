"""The table of a CDC WONDER export: each row's labels and figures."""

from __future__ import annotations

import re
from typing import NamedTuple

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers.wonder import footer
from firstyear.warehouse.errors import InputError

# The field of a `Line` that each measure fills.
_MEASURES = {
    **{"deaths": "deaths", "fetal deaths": "deaths", "births": "births", "population": "population"},
    **{"death rate": "rate", "crude rate": "rate"},
}
_COUNTED = {"deaths", "fetal deaths", "births"}


class Line(NamedTuple):
    number: int | None  # None for a total that was summed here.
    labels: dict[str, tuple[str, str]]  # The label and code of each variable that the row is not a total over.
    deaths: Number | None = None
    births: Number | None = None
    population: Number | None = None
    rate: Number | None = None


def is_wonder(file: InputFile) -> bool:
    rows = tabular.head_grid(file)
    if any(row[:1] == ["---"] for row in rows) and any(row and row[0].startswith("Dataset:") for row in rows):
        return True
    header = [cell.lower() for cell in next(filter(_is_header, rows[:10]), [])]
    if not any(f"{name} code" in header for name in header):
        return False
    if header[0] == "notes":
        return True
    with file.path.open("rb") as stream:
        stream.seek(max(0, file.path.stat().st_size - (1 << 16)))
        return b"wonder.cdc.gov" in stream.read().replace(b"\0", b"")


def _is_header(row: list[str]) -> bool:
    return not _COUNTED.isdisjoint(map(str.lower, row))


def read_table(file: InputFile, options: Options) -> tuple[footer.Query, list[str], list[Line]]:
    """The query, the variables that it is grouped by, and the rows."""
    rows = tabular.read_grid(file, options)
    end = next((index for index, row in enumerate(rows) if footer.starts_footer(row)), len(rows))
    top = next((index for index, row in enumerate(rows[:end]) if _is_header(row)), None)
    if top is None:
        raise InputError(file.name, "it has no column headed Births or Deaths", "Export it again with those measures.")
    header = [cell.lower() for cell in rows[top]]
    query = footer.parse(file.name, rows[end:]) if rows[end:] else footer.assumed(file, options, header)
    spelt = {cell.lower(): cell for cell in (*rows[top], *query.group_by)}  # The footer has WONDER's own capitals.
    variables = [spelt[name] for name in header if f"{name} code" in header or spelt[name] in query.group_by]
    used = {"", "notes", *_MEASURES, *(f"{name.lower()}{ending}" for name in variables for ending in ("", " code"))}
    if ignored := [spelt[name] for name in header if name not in used]:
        file.note(f"Ignored: {', '.join(ignored)}.")
    lost = [name for name in query.group_by if not any(name.lower() in variable.lower() for variable in variables)]
    if lost and len(variables) < len(query.group_by):
        raise InputError(file.name, f"it is grouped by {lost[0]}, but has no such column", "Export it again.")
    body = [(number, row) for number, row in enumerate(rows[top + 1 : end], top + 2) if any(row)]
    if not body:
        raise InputError(file.name, "the query found no rows", "Export it again with fewer groupings or filters.")

    records = [(number, row, dict(zip(header, row, strict=False))) for number, row in body]
    counts = [name for name in header if _MEASURES.get(name, "rate") != "rate"]
    rate = next((name for name in header if _MEASURES.get(name) == "rate"), "no rate")
    numbers = Numbers(file, options, (cell.get(name, "") for *_, cell in records for name in counts))
    rates = Numbers(file, options, (cell.get(rate, "") for *_, cell in records))
    width, keys = 1 + max(map(header.index, counts)), {name: name.lower() for name in variables}
    lines = []
    for number, row, cell in records:
        labels = {name: (cell[key], cell.get(f"{key} code", "")) for name, key in keys.items() if cell.get(key)}
        is_total = plain(cell.get("notes", "Total")) == "total"
        if len(row) < width or any(row[len(header) :]) or not (is_total or len(labels) == len(variables)):
            problem = "the row does not fit the header, or lacks a label without being marked Total"
            raise InputError(file.name, problem, "Export the file again.", row=number)
        figures = {_MEASURES[name]: numbers.read(cell[name], number) for name in counts}
        if re.search(r"\d", cell.get(rate, "")):
            figures["rate"] = rates.read(cell[rate], number, "rate")
        lines.append(Line(number, labels, **figures))
    return query, variables, lines
