"""Which of a sheet's first rows are the header: those just above where the figures start."""

from __future__ import annotations

from itertools import pairwise

from firstyear.loaders.labels import titles
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import NOTE_WORDS, starts_note
from firstyear.loaders.tables.evidence import DATE
from firstyear.loaders.tables.grid.sheet import NUMBER, TEXT, kind_of


def _is_key(cell: str) -> bool:
    return bool(key_role(cell) or (dimension_of(cell) and len(cell) < 40))


def _is_known(cell: str) -> bool:
    said = parse_heading(cell)
    return bool(cell) and (_is_key(cell) or (said.is_clear and said != Heading()) or said.says_what)


class TopRows:
    """A sheet's first rows."""

    def __init__(self, rows: list[list[str]]) -> None:
        self.rows = rows
        self.filled = [[at for at, cell in enumerate(row) if cell] for row in rows]
        self._numbers = [
            [at for at in filled if kind_of(row[at]) == NUMBER] for row, filled in zip(rows, self.filled, strict=True)
        ]
        self.is_data: list[bool] = []
        for at in range(len(rows)):
            self.is_data.append(self._holds_data(at))

    def header_rows(self) -> range | None:
        for at in range(len(self.rows)):
            if self.is_data[at] and not self._is_preamble(at) and (rows := _Upward(self, at).header()):
                return rows
        known = (at for at, row in enumerate(self.rows) if sum(map(_is_known, row[:50])) > 1 and not self.is_data[at])
        return next((range(at, at + 1) for at in known), None)

    def figure_columns(self, start: int) -> list[int]:
        """Without the numbers that lead a row and are followed by a name, which are codes."""
        rows = [at for at in range(start, len(self.rows)) if self.is_data[at]][:30]
        numeric = {column for at in rows for column in self._numbers[at]}
        figures = {
            column
            for column in numeric
            if any(column in self._numbers[at] and not parse_period(self.rows[at][column]) for at in rows)
            and sum(kind_of(self.rows[at][column]) == TEXT for at in rows) <= len(rows) / 2
        }
        labels = {column for at in rows for column in self.filled[at]} - figures
        later = sorted(column for column in figures if column > min(labels, default=-1))
        return later or sorted(figures) or sorted(numeric)[-1:]

    def _holds_data(self, at: int) -> bool:
        row, filled, numbers = self.rows[at], self.filled[at], self._numbers[at]
        if not numbers or (len(filled) < 2 and len(row) > 1):
            return False
        earlier = next((each for each in range(at - 1, -1, -1) if len(self.filled[each]) > 1 or len(row) == 1), None)
        is_headed = earlier is not None and all(self.rows[earlier][column] for column in filled)
        first = row[filled[0]]
        figures = [row[column] for column in numbers if not parse_period(row[column])]
        if len(figures) < len(numbers) / 3 and all(len(cell) == 5 and parse_period(cell[:4]) for cell in figures):
            figures = []  # Years with a footnote's digit.
        if figures:  # Ages or months may run across as 0, 1, 2...
            counting = any(figures == [str(n + start) for n in range(len(figures))] for start in (0, 1))
            is_labels = counting and (len(figures) > 2 or figures == ["0"]) and (_is_key(first) or not row[0])
            return not is_labels or is_headed
        if earlier is not None and self.is_data[earlier] and not _is_key(first):
            return True
        if earlier is not None and (parse_period(row[0]) or DATE.match(row[0])):
            return True
        if is_headed and earlier is not None:
            years = [int(row[column][:4]) for column in numbers if row[column][:4].isdigit()]
            is_run = len(years) > 2 and all(0 < abs(second - first) <= 10 for first, second in pairwise(years))
            is_level = not row[0] and len(years) == len(filled) > 1 and not any(map(_is_key, self.rows[earlier]))
            return not (
                is_run
                or (is_level and max(years) - min(years) <= 30)
                or first == self.rows[earlier][filled[0]]
                or (_is_key(first) and len(years) > 1)
            )
        return False

    def _is_preamble(self, at: int) -> bool:
        """A line such as `Table number, 123`, with a wider table after it."""
        later = range(at + 1, len(self.rows) - 1)
        is_header = (len(self.filled[each]) > 2 and not self.is_data[each] and self.is_data[each + 1] for each in later)
        return len(self.filled[at]) <= 2 and any(is_header) and not all(self.is_data[at : at + 3])

    def is_title(self, at: int) -> bool:
        first = self.rows[at][self.filled[at][0]]
        is_note = starts_note(first) or (
            plain(first) in NOTE_WORDS and len(self.filled[at]) == 2 and not key_role(first)
        )
        is_prose = len(first) > 80 and len(self.filled[at]) == 1
        return bool(titles.NUMBERED.match(first) or is_note or is_prose) and len(self.filled[at]) <= 3


class _Upward:
    """The search up from the first row of data. The stub is the columns to the left of the figures."""

    def __init__(self, top: TopRows, start: int) -> None:
        self._top, self._start, self._figures = top, start, top.figure_columns(start)

    def header(self) -> range | None:
        top, above = self._top, reversed(range(self._start))
        last = next(
            (at for at in above if top.is_data[at] or (self._over_figures(at) and not self._lacks_figures(at))), None
        )
        if last is None or top.is_data[last] or top.is_title(last):
            return None
        first = self._first(last)
        while last + 1 < self._start and self._names_the_stub(last + 1):
            last += 1
        return range(first, last + 1)

    def _first(self, last: int) -> int:
        """Blank rows may lie inside a header, until the row that names the stub."""
        top, first, has_stub = self._top, last, bool(self._stub(last))
        for at in reversed(range(last)):
            if (not top.filled[at] and not has_stub) or self._wraps_stub(at):
                continue
            if not self._over_figures(at) or top.is_data[at] or top.is_title(at):
                break
            if self._is_remark(at, is_on_header=has_stub and first == at + 1):
                break
            first, has_stub = at, has_stub or bool(self._stub(at))
        return first

    def _over_figures(self, at: int) -> list[str]:
        row, filled = self._top.rows[at], self._top.filled[at]
        if filled == [0] and len(row) > 1:
            return []
        cells = (row[column] for column in filled if self._figures[0] <= column <= self._figures[-1])
        return [cell for cell in cells if kind_of(cell) in (TEXT, NUMBER) and not cell.startswith("#")]

    def _stub(self, at: int) -> list[str]:
        return [self._top.rows[at][column] for column in self._top.filled[at] if column < self._figures[0]]

    def _lacks_figures(self, at: int) -> bool:
        """Whether it is a row of data with blanks, marks or unknown words where the others have figures."""
        if at == 0:
            return False
        row, above, stub = self._top.rows[at], self._top.rows[at - 1], self._stub(at)
        words = [row[column] for column in self._figures if kind_of(row[column]) in (TEXT, NUMBER)]
        is_headed = all(above[column] for column in self._top.filled[at]) and any(map(_is_known, above))
        is_named = bool(stub) and not any(map(_is_key, stub)) and not stub[0].startswith("(")
        return not words or (is_headed and is_named and not any(map(_is_known, words)))

    def _wraps_stub(self, at: int) -> bool:
        """Whether it is only the second line of a name such as `Mother's age`."""
        is_stub_alone = at > 0 and self._stub(at) and not self._over_figures(at) and not self._top.is_title(at)
        return bool(is_stub_alone and self._stub(at - 1) and self._over_figures(at - 1))

    def _names_the_stub(self, at: int) -> bool:
        return bool(self._stub(at)) and not self._over_figures(at) and all(map(_is_key, self._stub(at)))

    def _is_remark(self, at: int, *, is_on_header: bool) -> bool:
        """Whether its one cell over the figures is a centred title, or a filter such as `Sex, Total`."""
        stub, (cell, *others) = self._stub(at), self._over_figures(at)
        if others or _is_key(cell):
            return False
        if not parse_heading(cell).is_clear:
            return not stub or is_on_header
        return is_on_header and len(stub) == 1 and _is_key(stub[0]) and bool(self._top.rows[at + 1][0])
