"""The rows under the header, as columns."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, islice, zip_longest

import numpy as np

from firstyear.loaders.files import tabular
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.header import SEARCHED_ROWS, Header, find_header, stated_rows
from firstyear.loaders.tables.headings import parse_stack
from firstyear.loaders.tables.table_reading import Job, listed
from firstyear.warehouse.errors import InputError

_CELLS_AT_ONCE = 4000  # Few enough rows that they die young, and the garbage collector never walks them.


@dataclass
class Sheet:
    header: Header
    columns: list[Column[str]]  # As many as the longest row has cells.
    lengths: np.ndarray | None  # Each row's number of cells, in a text file.

    def __post_init__(self) -> None:
        self.size = len(self.columns[0])
        self._reasons: dict[str, int] = {"no figures": 0}
        self._reason = np.zeros(self.size, np.int32)

    def numbers(self, positions: np.ndarray) -> np.ndarray:
        """The rows' numbers in the file."""
        return positions + self.header.rows.stop

    def text(self, position: int) -> str:
        return " ".join(filter(None, (column.at(position) for column in self.columns)))

    def skip(self, rows: np.ndarray, reason: str) -> None:
        """Record why, in case nothing else in these rows is kept."""
        self._reason[rows] = self._reasons.setdefault(reason, len(self._reasons))

    def skipped(self, kept: np.ndarray) -> Counter[str]:
        counts = np.bincount(self._reason[~kept], minlength=len(self._reasons)).tolist()
        return +Counter({reason: rows for reason, rows in zip(self._reasons, counts, strict=True) if reason != "blank"})


def read_sheet(job: Job) -> Sheet:
    rows = tabular.iter_rows(job.file, replace(job.options, sheet=_choose_sheet(job)))
    stated = stated_rows(job)
    top = list(islice(rows, stated.stop if stated else SEARCHED_ROWS))
    header = find_header(job, top)
    body: Iterator[list[str]] = chain(top[header.rows.stop - 1 :], rows)
    if job.mapping.last_row:
        body = islice(body, max(job.mapping.last_row - header.rows[-1], 0))
    columns, lengths = _columns(body, len(header.stacks))
    if not len(lengths):
        raise job.error("there are no rows under the header", "If the file was cut short, download it again.")
    if header.rows != range(1, 2):
        first, last = header.rows[0], header.rows[-1]
        job.say(f"The header is row {first}." if first == last else f"The header is rows {first}-{last}.")
    return Sheet(header, columns, lengths if tabular.is_delimited(job.file) else None)


def _choose_sheet(job: Job) -> str | None:
    names = tabular.sheet_names(job.file)
    if job.options.sheet is not None or len(names) < 2:
        return job.options.sheet
    filled = [name for name in names if any(map(any, tabular.head_grid(job.file, name)))]
    tables = [name for name in filled if _has_table(job, name)] or filled
    if len(tables) > 1:
        raise job.error("several sheets could hold the table", f"Give --sheet one of: {listed(tables, 40)}.")
    if tables:
        job.say(f"Read the sheet {tables[0]!r}; no other looks like a table of births or deaths.")
    return tables[0] if tables else None


def _has_table(job: Job, sheet: str) -> bool:
    try:
        header = find_header(job, tabular.head_grid(job.file, sheet))
    except InputError:
        return False
    return sum(map(bool, header.stacks)) > 1 and any(map(parse_stack, header.stacks))


def _columns(rows: Iterator[list[str]], width: int) -> tuple[list[Column[str]], np.ndarray]:
    indexes: list[dict[str, int]] = []
    codes: list[list[np.ndarray]] = []
    lengths: list[int] = []
    while chunk := list(islice(rows, max(_CELLS_AT_ONCE // width, 50))):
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
    return columns, np.array(lengths, np.int32)
