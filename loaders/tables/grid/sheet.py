"""A sheet's cells as columns, and what kind of thing each cell holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, islice, starmap, zip_longest

import numpy as np
import pyarrow as pa

from firstyear.loaders.files import even_rows, tabular
from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.labels.numbers import is_number, missing_flag, with_limits
from firstyear.loaders.options import Options
from firstyear.loaders.tables.column import Column

BLANK, NUMBER, MARK, TEXT = range(4)
_CELLS_AT_ONCE = 4000  # Few enough rows that they die young, and the garbage collector never walks them.


def kind_of(cell: str) -> int:
    if not cell:
        return BLANK
    if (cell[0] != "-" and is_number(cell)) or with_limits(cell):
        return NUMBER
    return MARK if len(cell) < 30 and missing_flag(cell) else NUMBER if cell[0] == "-" and is_number(cell) else TEXT


def letter(column: int) -> str:
    """A, B, ... AA, as a spreadsheet calls the columns."""
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)


@dataclass
class Sheet:
    name: str
    columns: list[Column[str]]  # As many as the longest row has cells.
    lengths: np.ndarray  # Each row's number of cells.
    first_row: int = 1  # In the file.
    _kinds: dict[int, np.ndarray] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.lengths)

    def row(self, position: int) -> list[str]:
        return [column.at(position) for column in self.columns]

    def text(self, position: int) -> str:
        return " ".join(filter(None, self.row(position)))

    def kinds(self, column: int) -> np.ndarray:
        if column not in self._kinds:
            self._kinds[column] = self.columns[column].array(kind_of, np.int8)
        return self._kinds[column]

    def count(self, columns: Iterable[int], *kinds: int) -> np.ndarray:
        """For each row, how many of these columns hold a cell of these kinds; with none, how many are filled."""
        found = np.zeros(self.size, np.int32)
        for column in columns:
            for kind in kinds:
                found += self.kinds(column) == kind
            if not kinds:
                found += self.columns[column].where(bool)
        return found

    def part(self, start: int, stop: int) -> Sheet:
        rows = slice(start, stop)
        kinds = {column: each[start:stop] for column, each in self._kinds.items()}
        columns = [column.take(rows) for column in self.columns]
        return Sheet(self.name, columns, self.lengths[start:stop], self.first_row + start, kinds)


def sheets_of(file: InputFile, options: Options) -> Iterator[Sheet]:
    """None of them is held here while it is read."""
    if tabular.kind(file) == "delimited" and (parts := even_rows.parts_of(file, options, _trimmed)):
        sheets = [_sheet_of(parts)]
        del parts
        pa.default_memory_pool().release_unused()
        yield sheets.pop()
    else:
        yield from starmap(read_sheet, tabular.iter_sheets(file, options))


def _trimmed(cells: pa.DictionaryArray) -> Column[str]:
    return Column(cells.dictionary.to_pylist(), cells.indices.to_numpy()).map(str.strip)


def _sheet_of(parts: even_rows.Parts[Column[str]]) -> Sheet:
    middle = (Sheet("", block, np.full(len(block[0]), len(block), np.int32)) for block in parts.body)
    stacked = read_sheet("", iter(parts.top)), *middle, read_sheet("", iter(parts.foot))

    def column(part: Sheet, at: int) -> Column[str]:
        return part.columns[at] if at < len(part.columns) else Column.constant("", part.size)

    width = max(len(each.columns) for each in stacked)
    columns = [Column.concat([column(each, at) for each in stacked]) for at in range(width)]
    return Sheet("", columns, np.concatenate([each.lengths for each in stacked]))


def read_sheet(name: str, rows: Iterator[list[str]]) -> Sheet:
    indexes: list[dict[str, int]] = []
    codes: list[list[np.ndarray]] = []
    lengths: list[int] = []
    width = 1
    while chunk := list(islice(rows, max(_CELLS_AT_ONCE // width, 50) if lengths else 50)):
        cells = list(zip_longest(*chunk, fillvalue=""))
        width = max(width, len(cells))
        cells += [("",) * len(chunk)] * (width - len(cells))
        while len(indexes) < width:
            indexes.append(defaultdict(count().__next__))
            codes.append([np.full(len(lengths), indexes[-1][""] if lengths else 0, np.int32)])
        for index, parts, column in zip(indexes, codes, cells, strict=True):
            parts.append(np.fromiter(map(index.__getitem__, column), np.int32, len(chunk)))
        lengths += map(len, chunk)
    columns = [Column([*index], np.concatenate(parts)) for index, parts in zip(indexes, codes, strict=True)]
    return Sheet(name, columns, np.array(lengths, np.int32))
