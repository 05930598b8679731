"""A delimited text file, a workbook's sheet or a Parquet file as rows of trimmed text."""

from __future__ import annotations

import csv
import datetime
import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from firstyear.loaders.files import InputFile, limits, text
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_HEAD_ROWS = 100
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE | re.MULTILINE)
_heads: WeakKeyDictionary[InputFile, dict[str | None, list[list[str]]]] = WeakKeyDictionary()


class Typed(str):
    """A cell that the file stored as a number. Its point is a decimal point, whatever the text around it uses."""

    __slots__ = ()


def read_grid(file: InputFile, options: Options) -> list[list[str]]:
    """Row n of the file is at index n - 1. Rows of text may differ in length, and a blank one may be empty.

    A workbook gives the sheet `options.sheet`, or else its first with any content. Dates read `2015-03-01`.
    """
    return list(iter_rows(file, options))


def iter_rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    """The rows of `read_grid` one at a time."""
    if is_workbook(file):
        rows = _sheet_rows(file, options.sheet)
    elif is_parquet(file):
        rows = _parquet_rows(file)
    else:
        rows = _text_rows(file, text.lines(file, options))
    cells, most_columns, most_cells = 0, limits.COLUMNS.most, limits.CELLS.most
    for number, row in enumerate(rows, 1):
        cells += len(row) or 1
        if len(row) > most_columns or cells > most_cells:
            limits.COLUMNS.check(file.name, len(row), row=number)
            limits.CELLS.check(file.name, cells)
        yield row


def head_grid(file: InputFile, sheet: str | None = None) -> list[list[str]]:
    """Up to the first 100 rows; none if the file is no table. Never raises."""
    known = _heads.setdefault(file, {})
    if sheet not in known:
        rows = known[sheet] = []
        with suppress(Exception):  # Whatever is wrong with the file is reported when it is read.
            if is_workbook(file) or is_parquet(file):
                rows.extend(islice(iter_rows(file, Options(sheet=sheet)), _HEAD_ROWS))
            else:
                rows.extend(islice(_text_rows(file, io.StringIO(text.head_text(file))), _HEAD_ROWS))
    return [list(row) for row in known[sheet]]


def sheet_names(file: InputFile) -> list[str]:
    """Empty for a file that is no workbook."""
    if not is_workbook(file):
        return []
    with _workbook(file) as book:
        return list(book.sheet_names)


def is_workbook(file: InputFile) -> bool:
    return file.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def is_parquet(file: InputFile) -> bool:
    return file.head.startswith(b"PAR1\x15")


def separator(file: InputFile) -> str:
    """The one of tab, semicolon, comma and bar that splits the first lines most evenly."""
    start = text.head_text(file)
    if declared := _SEPARATOR_LINE.match(start):
        return declared[1]
    first_lines = [line for line in start.split("\n")[:300] if line.strip()]
    csv.field_size_limit(limits.LINE_LENGTH.most)

    def evenness(mark: str) -> float:
        rows = list(csv.reader(first_lines, delimiter=mark, skipinitialspace=True))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Decimal commas split evenly too, but leave the true separator among the digits.
        others = re.compile(r"[\t|]|\d;|;\d" if mark == "," else r"\t" if mark != "\t" else r"(?!)")
        spoiled = sum(any(others.search(cell.strip()) for cell in row) for row in rows)
        return max(widths.values(), default=0) - spoiled / 2

    best = max("\t;,|", key=evenness)
    return best if best in start else ","


def _text_rows(file: InputFile, lines: Iterable[str]) -> Iterator[list[str]]:
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        for number, line in enumerate(lines):
            yield "\n" if number == 0 and _SEPARATOR_LINE.match(line) else line
        ended = True

    mark, number = separator(file), 0
    csv.field_size_limit(limits.LINE_LENGTH.most)
    try:
        for row in csv.reader(watched(), delimiter=mark, skipinitialspace=True):
            if ended:  # The reader ran out of lines in the middle of this row.
                raise csv.Error
            number += 1
            yield list(map(str.strip, row))
    except csv.Error:
        remedy = "If the file was cut short, download it again; otherwise close the quotation."
        raise InputError(file.name, "a quotation mark is never closed", remedy, row=number + 1) from None


@contextmanager
def _workbook(file: InputFile) -> Iterator[CalamineWorkbook]:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    try:
        if file.head.startswith(b"PK"):
            with zipfile.ZipFile(file.path) as archive:
                limits.WORKBOOK_BYTES.check(file.name, sum(member.file_size for member in archive.infolist()))
        with file.path.open("rb") as stream:  # By path, the library would trust the extension.
            yield CalamineWorkbook.from_filelike(stream)
    except PasswordError:
        raise InputError(file.name, "the workbook has a password", "Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile) as error:
        if oversize := re.search(r"(\d+) cells requested", str(error)):  # The library's own limit, which is higher.
            limits.SHEET_CELLS.check(file.name, int(oversize[1]))
        problem = "it is not a workbook, or is damaged or cut short"
        raise InputError(file.name, problem, "Download it again, or save it as xlsx or CSV.") from None


def _sheet_rows(file: InputFile, wanted: str | None) -> Iterator[list[str]]:
    with _workbook(file) as book:
        names = book.sheet_names
        if wanted is not None:
            alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
            if not alike:
                remedy = f"Give --sheet one of: {', '.join(map(repr, names))}."
                raise InputError(file.name, f"it has no sheet {wanted!r}", remedy)
            names = [wanted] if wanted in alike else alike[:1]
        for name in names:
            sheet = book.get_sheet_by_name(name)
            if sheet.end is not None:
                limits.SHEET_CELLS.check(file.name, (sheet.end[0] + 1) * (sheet.end[1] + 1))
                for row in sheet.to_python(skip_empty_area=False):
                    yield list(map(_cell, row))
                return


def _parquet_rows(file: InputFile) -> Iterator[list[str]]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def texts(column: pa.Array) -> list[str]:
        if pa.types.is_float32(column.type):  # Through text, or 5.8 becomes 5.800000190734863.
            column = column.cast(pa.string()).cast(pa.float64())
        return list(map(_cell, column.to_pylist()))

    try:
        with pq.ParquetFile(file.path) as parquet:
            names = parquet.schema_arrow.names
            yield [name.strip() for name in names]
            limits.CELLS.check(file.name, parquet.metadata.num_rows * len(names))
            for batch in parquet.iter_batches(4096):
                yield from map(list, zip(*map(texts, batch.columns), strict=True))
    except (pa.ArrowException, OSError):
        raise InputError(file.name, "the Parquet file is damaged or cut short", "Download or copy it again.") from None


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):  # A spreadsheet keeps 15 digits; the rest is binary noise.
        return Typed(int(value) if value.is_integer() else f"{value:.15g}")
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        return Typed(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return value.decode("utf-8", "replace").strip() if isinstance(value, bytes) else str(value)
