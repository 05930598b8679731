"""Which rows are the header, found from where the figures start, and what stands above each column."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from firstyear.loaders.files import tabular
from firstyear.loaders.labels import titles
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.headings import LEVEL, WRAP, Heading, parse_heading
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import NOTE_WORDS, starts_note
from firstyear.loaders.tables.evidence import DATE
from firstyear.loaders.tables.grid.sheet import NUMBER, TEXT, Sheet, kind_of, letter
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
    top = _Top([[" ".join(cell.split()) for cell in sheet.row(at)] for at in range(depth)])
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
    numeric = top.figure_columns(rows.stop)
    above = [cells for row in top.rows[: rows.start] if (cells := list(filter(None, row)))]
    labels = _labels([line for line in lines if any(line)], min(numeric, default=0))
    return Header(rows, labels, above, numeric, int(sheet.lengths[rows.start : rows.stop].max()))


def _stated_rows(job: Job) -> range | None:
    if job.options.header_rows is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,6})\s*(?:[-–:]\s*(\d{1,6})\s*)?", job.options.header_rows)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise job.error(f"{job.options.header_rows!r} names no rows", "Give --header-rows as in 4 or 4-7.")
    return range(int(match[1]) - 1, int(match[2] or match[1]))


def is_key(cell: str) -> bool:
    return bool(key_role(cell) or (dimension_of(cell) and len(cell) < 40))


def _is_known(cell: str) -> bool:
    said = parse_heading(cell)
    return bool(cell) and (is_key(cell) or (said.is_clear and said != Heading()) or said.says_what)


class _Top:
    """A sheet's first rows."""

    def __init__(self, rows: list[list[str]]) -> None:
        self.rows = rows
        self._filled = [[at for at, cell in enumerate(row) if cell] for row in rows]
        self._numbers = [
            [at for at in filled if kind_of(row[at]) == NUMBER] for row, filled in zip(rows, self._filled, strict=True)
        ]
        self._data: list[bool] = []
        for at in range(len(rows)):
            self._data.append(self._is_data(at))

    def header_rows(self) -> range | None:
        for at in range(len(self.rows)):
            if self._data[at] and not self._is_preamble(at) and (rows := self._header_above(at)):
                return rows
        known = (at for at, row in enumerate(self.rows) if sum(map(_is_known, row[:50])) > 1 and not self._data[at])
        return next((range(at, at + 1) for at in known), None)

    def figure_columns(self, start: int) -> list[int]:
        """Without the numbers that lead a row and are followed by a name, which are codes."""
        rows = [at for at in range(start, len(self.rows)) if self._data[at]][:30]
        numeric = {column for at in rows for column in self._numbers[at]}
        figures = {
            column
            for column in numeric
            if any(column in self._numbers[at] and not parse_period(self.rows[at][column]) for at in rows)
            and sum(kind_of(self.rows[at][column]) == TEXT for at in rows) <= len(rows) / 2
        }
        labels = {column for at in rows for column in self._filled[at]} - figures
        later = sorted(column for column in figures if column > min(labels, default=-1))
        return later or sorted(figures) or sorted(numeric)[-1:]

    def _is_data(self, at: int) -> bool:
        row, filled, numbers = self.rows[at], self._filled[at], self._numbers[at]
        if not numbers or (len(filled) < 2 and len(row) > 1):
            return False
        earlier = next((each for each in range(at - 1, -1, -1) if len(self._filled[each]) > 1 or len(row) == 1), None)
        is_headed = earlier is not None and all(self.rows[earlier][column] for column in filled)
        first = row[filled[0]]
        figures = [row[column] for column in numbers if not parse_period(row[column])]
        if len(figures) < len(numbers) / 3 and all(len(cell) == 5 and parse_period(cell[:4]) for cell in figures):
            figures = []  # Years with a footnote's digit.
        if figures:  # Ages or months may run across as 0, 1, 2...
            counting = any(figures == [str(n + start) for n in range(len(figures))] for start in (0, 1))
            is_labels = counting and (len(figures) > 2 or figures == ["0"]) and (is_key(first) or not row[0])
            return not is_labels or is_headed
        if earlier is not None and self._data[earlier] and not is_key(first):
            return True
        if earlier is not None and (parse_period(row[0]) or DATE.match(row[0])):
            return True
        if is_headed and earlier is not None:
            years = [int(row[column][:4]) for column in numbers if row[column][:4].isdigit()]
            is_run = len(years) > 2 and all(0 < abs(second - first) <= 10 for first, second in pairwise(years))
            return not (is_run or first == self.rows[earlier][filled[0]] or (is_key(first) and len(years) > 1))
        return False

    def _is_preamble(self, at: int) -> bool:
        """A line such as `Table number, 123`, with a wider table after it."""
        later = range(at + 1, len(self.rows) - 1)
        is_header = (len(self._filled[each]) > 2 and not self._data[each] and self._data[each + 1] for each in later)
        return len(self._filled[at]) <= 2 and any(is_header) and not all(self._data[at : at + 3])

    def _header_above(self, start: int) -> range | None:
        figures = self.figure_columns(start)
        left, right = figures[0], figures[-1]

        def over_figures(at: int) -> list[str]:
            if len(self._filled[at]) == 1 and self._filled[at] == [0] and len(self.rows[at]) > 1:
                return []
            cells = [self.rows[at][column] for column in self._filled[at] if left <= column <= right]
            return [cell for cell in cells if kind_of(cell) in (TEXT, NUMBER) and not cell.startswith("#")]

        def stub(at: int) -> list[str]:
            return [self.rows[at][column] for column in self._filled[at] if column < left]

        def is_row_of_data(at: int) -> bool:
            """One with no number, though it has words where the others have figures."""
            above = self.rows[at - 1] if at else []
            is_headed = bool(above) and all(above[column] for column in self._filled[at]) and any(map(_is_known, above))
            in_figures = [
                self.rows[at][column] for column in figures if kind_of(self.rows[at][column]) in (TEXT, NUMBER)
            ]
            is_named = bool(stub(at)) and not any(map(is_key, stub(at))) and not stub(at)[0].startswith("(")
            return (at > 0 and not in_figures) or (is_headed and is_named and not any(map(_is_known, in_figures)))

        last = next(
            (at for at in range(start - 1, -1, -1) if self._data[at] or (over_figures(at) and not is_row_of_data(at))),
            None,
        )
        if last is None or self._data[last] or self._is_title(last):
            return None
        first, has_stub = last, bool(stub(last))
        for at in range(last - 1, -1, -1):
            cells = over_figures(at)
            if not self._filled[at] and not has_stub:
                continue
            if not self._filled[at] or self._data[at] or self._is_title(at):
                break
            if not cells:
                if at and stub(at) and stub(at - 1) and over_figures(at - 1):
                    continue  # The second line of a name such as `Mother's age`.
                break
            is_vague = len(cells) == 1 and not (is_key(cells[0]) or parse_heading(cells[0]).is_clear)
            if is_vague and (not stub(at) or (has_stub and first == at + 1)):
                break
            if (
                stub(at)
                and has_stub
                and first == at + 1
                and len(cells) == 1
                and len(stub(at)) == 1
                and is_key(stub(at)[0])
                and not is_key(cells[0])
                and self.rows[at + 1][0]
            ):
                break  # A filter, such as `Sex, Total`.
            first, has_stub = at, has_stub or bool(stub(at))
        while last + 1 < start and stub(last + 1) and not over_figures(last + 1) and all(map(is_key, stub(last + 1))):
            last += 1
        return range(first, last + 1)

    def _is_title(self, at: int) -> bool:
        first = self.rows[at][self._filled[at][0]]
        is_note = starts_note(first) or (
            plain(first) in NOTE_WORDS and len(self._filled[at]) == 2 and not key_role(first)
        )
        is_prose = len(first) > 80 and len(self._filled[at]) == 1
        return bool(titles.NUMBERED.match(first) or is_note or is_prose) and len(self._filled[at]) <= 3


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


def _labels(lines: list[list[str]], first_figure: int) -> list[str]:
    """A blank cell takes the text to its left, as under a merged cell, until a cell above starts something new."""
    width = len(lines[0])
    lines = [_centred(line, below, first_figure) for line, below in pairwise(lines)] + [
        _spread_units(lines, first_figure)
    ]
    stacks: list[list[tuple[str, int]]] = [[] for _ in range(width)]  # Each cell with the column where it starts.
    starts_above = [False] * width
    for depth, line in enumerate(lines):
        has_below = [any(below[column] for below in lines[depth + 1 :]) for column in range(width)]
        spanning, start, starts = "", 0, list(starts_above)
        for column, cell in enumerate(line):
            if (cell and cell != spanning) or starts_above[column] or column == first_figure:
                spanning, start = cell, column
                starts[column] = starts[column] or bool(cell)
            if (cell or (spanning and has_below[column])) and not (
                stacks[column] and stacks[column][-1][0] == spanning
            ):
                stacks[column].append((spanning, start))
            if cell and not has_below[column]:
                spanning = ""
        starts_above = starts
    spans: dict[tuple[str, int], set[int]] = {}
    for column, stack in enumerate(stacks):
        for entry in stack:
            spans.setdefault(entry, set()).add(column)
    labels = []
    for stack in stacks:
        joints = ["", *(WRAP if spans[upper] == spans[lower] else LEVEL for upper, lower in pairwise(stack))]
        labels.append("".join(joint + text for joint, (text, _) in zip(joints, stack, strict=False)))
    return labels


def _spread_units(lines: list[list[str]], first_figure: int) -> list[str]:
    """A last line with only `Numbers` and, further on, `Rates` speaks for the columns after each."""
    last = list(lines[-1])
    cells = [cell for cell in last[first_figure:] if cell]
    forms = {parse_heading(cell).form for cell in cells if not parse_heading(cell).event}
    if len(lines) > 1 and len(cells) == 2 and last[first_figure] and forms == {"count", "rate"}:
        for column in range(first_figure + 1, len(last)):
            last[column] = last[column] or (last[column - 1] or cells[-1]) * any(line[column] for line in lines[:-1])
    return last


def _centred(line: list[str], below: list[str], first_figure: int) -> list[str]:
    """Where the line below repeats a pattern, a header in the middle of each repeat is moved to its start."""
    cells, pattern = [at for at in range(first_figure, len(line)) if line[at]], below[first_figure:]
    while pattern and not pattern[-1]:
        pattern = pattern[:-1]
    size = len(pattern) // max(len(cells), 1)
    if len(cells) < 2 or size < 2 or pattern != pattern[:size] * len(cells):
        return line
    if [(at - first_figure) // size for at in cells] != list(range(len(cells))):
        return line
    moved = line[:first_figure] + [""] * (len(line) - first_figure)
    for n, at in enumerate(cells):
        moved[first_figure + n * size] = line[at]
    return moved
