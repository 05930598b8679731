"""The one way to open a table, whatever wrote it: as rows of trimmed text, or as chosen columns in batches.

Each kind of file has a module of its name here, which is imported only when such a file is met. It defines
`rows(file, options)`, and may define `head` for a cheaper look at the first rows. A kind whose columns have names and
types of their own also defines `columns(file, options, positions)`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from itertools import islice
from types import ModuleType
from typing import TYPE_CHECKING

from firstyear.loaders.files import delimited, limits, spark_tables, text
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa


_HEAD_ROWS = 100
_BATCH_ROWS = 50_000
_LINES_IN_A_CELL = 20
_PACKAGES = (
    (rb"<stata_dta>|[\x68-\x73][\1\2]\x01.{58}", "dta"),
    (rb"\$FL[23]", "sav"),
    (re.escape(bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")), "sas7bdat"),
    (rb"HEADER RECORD\*{7}LIB", "xport"),
)


@remembered
def kind(file: InputFile) -> str | None:
    """The name of the module that reads the file. None if it can hold no table."""
    if file.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbooks"
    if file.head.startswith(b"PAR1\x15"):
        return "parquet"
    if package(file):
        return "stat_packages"
    if b"\0" in file.head[:32] and _reader("dbase").read_header(file.head):
        return "dbase"
    if spark_tables.table_name(file):
        return "spark_tables"
    if not text.is_text(file):
        return None
    return "json_rows" if re.match(r'\s*\[\s*\{\s*"', text.head_text(file)) else "delimited"


def package(file: InputFile) -> str | None:
    """pyreadstat's name for the file's format, if a statistics package wrote it."""
    return next((name for start, name in _PACKAGES if re.match(start, file.head, re.DOTALL)), None)


def is_delimited(file: InputFile) -> bool:
    return kind(file) == "delimited"


def is_workbook(file: InputFile) -> bool:
    return kind(file) == "workbooks"


def is_parquet(file: InputFile) -> bool:
    return kind(file) == "parquet"


def names_its_columns(file: InputFile) -> bool:
    """Whether the first row is the header for certain."""
    return kind(file) not in ("delimited", "workbooks", None)


def sheet_names(file: InputFile) -> list[str]:
    """Empty for a file that is no workbook."""
    return _reader("workbooks").sheet_names(file) if is_workbook(file) else []


def value_labels(file: InputFile, options: Options) -> dict[int, dict[float | str, str]]:
    """By a column's position, what its codes stand for."""
    return _reader("stat_packages").value_labels(file, options) if package(file) else {}


def read_grid(file: InputFile, options: Options) -> list[list[str]]:
    """Row n of the file is at index n - 1. Rows of text may differ in length, and a blank one may be empty.

    A workbook gives the sheet `options.sheet`, or else its first with any content. Dates read `2015-03-01`, and a
    code with a value label reads as the label.
    """
    return list(iter_rows(file, options))


def iter_rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    """The rows of `read_grid` one at a time."""
    return _within_limits(file, _reader(kind(file)).rows(file, options))


def iter_sheets(file: InputFile, options: Options) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and rows of each sheet, or of `options.sheet`. Any other file is one sheet with no name."""
    if is_workbook(file) and options.sheet is None:
        return ((name, _within_limits(file, rows)) for name, rows in _reader("workbooks").sheets(file))
    return iter([((options.sheet or "") if is_workbook(file) else "", iter_rows(file, options))])


def head_grid(file: InputFile, sheet: str | None = None) -> list[list[str]]:
    """Up to the first 100 rows; none if the file is no table. Never raises."""
    return [list(row) for row in _head(file, sheet)]


def first_row(file: InputFile, options: Options) -> list[str]:
    """The names of the columns, in a file that `names_its_columns`. It costs less than `head_grid`."""
    return next(_reader(kind(file)).rows(file, options))


@dataclass(frozen=True)
class Table:
    """The rows under a header, which are streamed and may be any number."""

    file: InputFile
    headers: list[str]
    skip: int = 0  # The rows above the header.

    def columns(self, positions: Sequence[int], options: Options, *, ragged: bool = False) -> Iterator[list[pa.Array]]:
        """Some thousands of rows at a time, in the file's own types and codes.

        With `ragged`, a row of text may lack its last cell or have empty ones to spare, and is read more slowly.
        """
        if names_its_columns(self.file):
            return _reader(kind(self.file)).columns(self.file, options, positions)
        if is_workbook(self.file) or ragged:
            return self._row_by_row(positions, options)
        return delimited.columns(self.file, options, len(self.headers), self.skip + 1, positions)

    def numbered_rows(self, options: Options) -> Iterator[tuple[int, list[str]]]:
        file = self.file
        rows = delimited.split(file, text.lines(file, options)) if is_delimited(file) else iter_rows(file, options)
        return islice(enumerate(rows, 1), self.skip + 1, None)

    def _row_by_row(self, positions: Sequence[int], options: Options) -> Iterator[list[pa.Array]]:
        import pyarrow as pa

        rows = self._even_rows(options)
        while batch := [[row[at] or None for at in positions] for row in islice(rows, _BATCH_ROWS)]:
            yield [pa.array(column, pa.string()) for column in zip(*batch, strict=True)]

    def _even_rows(self, options: Options) -> Iterator[list[str]]:
        width, is_text = len(self.headers), is_delimited(self.file)
        for number, row in self.numbered_rows(options):
            if any(cell.strip() for cell in row[width:]):
                remedy = "Put quotation marks around a value that holds the separator."
                raise InputError(self.file.name, f"it has {len(row)} values under {width} headers", remedy, row=number)
            if is_text and any(cell.count("\n") > _LINES_IN_A_CELL for cell in row):
                raise InputError(self.file.name, "a quotation mark is never closed", "Close it.", row=number)
            if len(row) == 1 and width > 2 and row[0].strip() and " " in row[0].strip():
                self.file.note(f"Row {number:,} is a line of text, and was passed over.")
            elif len(row) < width - 1 and any(cell.strip() for cell in row) and any(self.headers[len(row) + 1 :]):
                remedy = "If the file was cut short, copy it again; otherwise complete the row."
                raise InputError(self.file.name, f"it has {len(row)} values under {width} headers", remedy, row=number)
            else:
                yield row + [""] * (width - len(row))


def _reader(name: str | None) -> ModuleType:
    """What is of no known kind goes to the reader of text, which says why it is not that."""
    return import_module(f"{__package__}.{name or 'delimited'}")


@remembered
def _head(file: InputFile, sheet: str | None) -> list[list[str]]:
    reader, rows = _reader(kind(file)), []
    with suppress(Exception):  # Whatever is wrong with the file is reported when it is read.
        found = getattr(reader, "head", reader.rows)(file, Options(sheet=sheet))
        for row in islice(_within_limits(file, found), _HEAD_ROWS):
            rows.append(row)
    return rows


def _within_limits(file: InputFile, rows: Iterable[list[str]]) -> Iterator[list[str]]:
    cells, most_columns, most_cells = 0, limits.COLUMNS.most, limits.CELLS.most
    for number, row in enumerate(rows, 1):
        cells += len(row) or 1
        if len(row) > most_columns or cells > most_cells:
            limits.COLUMNS.check(file.name, len(row), row=number)
            limits.CELLS.check(file.name, cells)
        yield row
