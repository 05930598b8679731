"""Which rows are the header, and what stands above each column."""

from __future__ import annotations

import re
from dataclasses import dataclass

from firstyear.loaders.labels.numbers import is_number
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.headings import key_role, parse_heading
from firstyear.loaders.tables.table_reading import Job, listed

SEARCHED_ROWS = 100


@dataclass(frozen=True)
class Header:
    rows: range  # Numbered from 1, as in the file.
    stacks: list[list[str]]  # For each column, its header cells from the top down, with those that span it.
    title: str  # The text above the header.

    def name(self, column: int) -> str:
        return " ".join(" ".join(self.stacks[column]).split()) or f"column {letter(column)}"


def letter(column: int) -> str:
    """A, B, ... AA, as a spreadsheet calls the columns."""
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)


def stated_rows(job: Job) -> range | None:
    if job.options.header_rows is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,6})\s*(?:[-–:]\s*(\d{1,6})\s*)?", job.options.header_rows)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise job.error(f"{job.options.header_rows!r} names no rows", "Give --header-rows as in 4 or 4-7.")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def find_header(job: Job, top: list[list[str]]) -> Header:
    """`top` is the table's first rows."""
    if job.mapping.footnote_digits:
        top = [[re.sub(r"(?<=[^\W\d]{4})\d(,\d)*\b", "", cell) for cell in row] for row in top]
    rows = stated_rows(job) or _guess_rows(job, top)
    lines = top[rows.start - 1 : rows.stop - 1]
    if not any(map(any, lines)):
        raise job.error("the header rows are empty", "Check --header-rows; the first row is 1.", rows.start)
    title = " ".join(cell for row in top[: rows.start - 1] for cell in row if cell)
    return Header(rows, _stacks(lines), title)


def _guess_rows(job: Job, top: list[list[str]]) -> range:
    named = {plain(entry.partition("=")[2]) for entry in job.options.column} - {""}
    scores = [_score(row, named) for row in top]
    if not scores or max(scores) == (False, 0):
        fullest = max(top[:20], key=lambda row: sum(map(bool, row)), default=[])
        problem = f"no row looks like the header of a table (one reads {listed(list(filter(None, fullest)), 6)})"
        remedy = "Use headers such as year, births and deaths, or give --header-rows and --column, as in births=B."
        raise job.error(problem, remedy)
    first = last = anchor = scores.index(max(scores))
    keys = [column for column, cell in enumerate(top[anchor]) if key_role(cell)] or [0]

    def continues(row: list[str]) -> bool:
        beside_keys = all(not row[column] or key_role(row[column]) for column in keys if column < len(row))
        return beside_keys and any(map(plain, row)) and not any(map(_is_figure, row))

    while first > 0 and continues(above := top[first - 1]):
        cells = [cell for cell in above if cell]
        if not key_role(cells[0]) and (above[0] or (len(cells) == 1 and not parse_heading(cells[0]))):
            break  # A title.
        first -= 1
    for below in range(anchor + 1, len(top)):
        if continues(top[below]) and top[below] != top[anchor]:
            last = below
        elif any(top[below]):
            break
    return range(first + 1, last + 2)


def _is_figure(cell: str) -> bool:
    return is_number(cell) and not parse_period(cell)


def _score(row: list[str], named: set[str]) -> tuple[bool, int]:
    """Whether the row names a key beside something else that is known, and how many of its cells are known."""
    words = [cell for cell in row if cell and not is_number(cell)]
    numbers = [cell for cell in row if is_number(cell)]
    keys = [cell for cell in words if key_role(cell) or plain(cell) in named]
    figures = list(filter(_is_figure, numbers))
    # Ages or months may run across as 0, 1, 2...; any other number that is no year shows a row of data.
    counting = figures == ["0"] or any(figures == [str(n + start) for n in range(len(figures))] for start in (0, 1))
    if figures and not (keys and counting):
        return False, 0
    if len(numbers) == 1 and list(map(key_role, words)) == ["period"]:
        return False, 0  # `Year, 2015` is a note.
    known = len(keys) + len(numbers) + sum(bool(parse_heading(cell)) for cell in words if cell not in keys)
    return bool(keys) and known > 1, known


def _stacks(lines: list[list[str]]) -> list[list[str]]:
    """A blank cell takes the text to its left, as under a merged cell, until a cell above starts something new."""
    width = max(map(len, lines))
    lines = [line + [""] * (width - len(line)) for line in lines if any(line)]
    stacks: list[list[str]] = [[] for _ in range(width)]
    for depth, line in enumerate(lines):
        spanning = ""
        for column, cell in enumerate(line):
            if cell or any(above[column] for above in lines[:depth]):
                spanning = cell
            if not any(below[column] for below in lines[depth + 1 :]):
                spanning = ""
            if (text := cell or spanning) and text not in stacks[column][-1:]:
                stacks[column].append(text)
    return stacks
