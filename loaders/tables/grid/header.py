"""A table's header: its rows, what stands above each column, and the title above it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from firstyear.loaders.files import tabular
from firstyear.loaders.labels.headings import LEVEL, WRAP
from firstyear.loaders.tables.grid.sheet import Sheet, letter
from firstyear.loaders.tables.grid.stacks import stacked_labels
from firstyear.loaders.tables.grid.top_rows import TopRows
from firstyear.loaders.tables.table_reading import Job, listed

SEARCHED_ROWS = 100


@dataclass(frozen=True)
class Header:
    rows: range  # Positions in the sheet.
    labels: list[str]  # For each column, its header cells from the top down, with those that span it.
    above: list[list[str]]  # The filled cells of each row of the title.
    numeric: list[int]  # The columns in which the first rows have figures.
    width: int  # The most cells that one of its rows has.

    def cells(self, column: int) -> list[str]:
        return re.split(f"[{LEVEL}{WRAP}]", self.labels[column]) if self.labels[column] else []

    def name(self, column: int) -> str:
        return " ".join(self.labels[column].split()) or f"column {letter(column)}"


def find_header(job: Job, sheet: Sheet) -> Header:
    stated = _stated_rows(job)
    depth = min(sheet.size, (stated.stop if stated else 0) + SEARCHED_ROWS)
    top = TopRows([[" ".join(cell.split()) for cell in sheet.row(at)] for at in range(depth)])
    rows = stated or (range(1) if tabular.names_its_columns(job.file) else top.header_rows())
    if rows is None:
        fullest = max(top.rows[:20], key=lambda row: sum(map(bool, row)), default=[])
        problem = f"no row looks like the header of a table (one reads {listed(list(filter(None, fullest)), 6)})"
        raise job.error(problem, "If it has a header, give --header-rows and --column, as in births=B.")
    lines = top.rows[rows.start : rows.stop]
    if not any(map(any, lines)):
        raise job.error("the header rows are empty", "Check --header-rows; the first row is 1.", rows.start + 1)
    if len(lines) == 1 and tabular.is_delimited(job.file):
        lines = [_rejoined(job, lines[0], sheet, rows.start)]
    lines = list(map(_unnumbered, lines))
    numeric = top.figure_columns(rows.stop)
    above = [cells for row in top.rows[: rows.start] if (cells := list(filter(None, row)))]
    labels = stacked_labels([line for line in lines if any(line)], min(numeric, default=0))
    return Header(rows, labels, above, numeric, int(sheet.lengths[rows.start : rows.stop].max()))


def _unnumbered(line: list[str]) -> list[str]:
    """`Year` and `Value` for `01. Year` and `02. Value`, whose numbers are no ages."""
    found = [re.fullmatch(rf"0?{number}[.)] +(\D.*)", cell) for number, cell in enumerate(line, 1)]
    return [each[1] for each in found if each] if len(line) > 2 and all(found) else line


def _stated_rows(job: Job) -> range | None:
    if job.options.header_rows is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,6})\s*(?:[-–:]\s*(\d{1,6})\s*)?", job.options.header_rows)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise job.error(f"{job.options.header_rows!r} names no rows", "Give --header-rows as in 4 or 4-7.")
    return range(int(match[1]) - 1, int(match[2] or match[1]))


def _rejoined(job: Job, line: list[str], sheet: Sheet, at: int) -> list[str]:
    """A header in which the comma of `per 1,000` was not quoted has more cells than its rows."""
    spare = int(sheet.lengths[at] - sheet.lengths[at + 1 :].max(initial=0))
    splits = [n for n in range(1, len(line)) if re.search(r"\b10{0,2}$", line[n - 1]) and re.match(r"000\b", line[n])]
    if not splits or len(splits) != spare:
        return line
    line = list(line)
    for n in reversed(splits):
        line[n - 1 : n + 1] = [f"{line[n - 1]},{line[n]}"]
        job.say(f"The comma in the header {line[n - 1]!r} is part of it, since the rows have one cell fewer.")
    return line + [""] * spare
