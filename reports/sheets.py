"""Tables as CSV and xlsx, in which users' text stays text."""

from __future__ import annotations

import csv
import io
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from firstyear.warehouse.errors import FirstyearError

SHEET_ROWS = 1_048_576
MOST_CELLS_HELD = 2_000_000  # Holding them takes 150 bytes each, and saves a quarter of the time.
Rows = Iterable[Sequence[Any]]
_NUMBERS = int, float, Decimal
_FORMULA_STARTS = frozenset("=+-@\t\r")


def _inert(row: Sequence[Any]) -> list[Any]:
    """A spreadsheet runs a CSV cell that starts like a formula. A leading apostrophe stops it."""
    return [f"'{cell}" if isinstance(cell, str) and cell[:1] in _FORMULA_STARTS else cell for cell in row]


def csv_lines(columns: Sequence[str], rows: Rows, *, for_spreadsheets: bool) -> Iterator[str]:
    writer = csv.writer(SimpleNamespace(write=str), lineterminator="\n")  # writerow returns what write returns.
    lines = chain([columns], rows)
    return map(writer.writerow, map(_inert, lines) if for_spreadsheets else lines)


def _sheet_name(title: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\']", " ", title).strip()[:28] or "table"
    name = next(n for n in (stem, *(f"{stem} {i}" for i in range(2, 100))) if n.lower() not in taken)
    taken.add(name.lower())
    return name


@contextmanager
def _workbook(path: Path, *, streaming: bool) -> Iterator[Any]:
    """XlsxWriter leaves temporary files, open ones and an error of its own when the disk is full."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"constant_memory": streaming, "remove_timezone": True, "tmpdir": folder}
        book = xlsxwriter.Workbook(packed := _Unclosing(), options)
        try:
            yield book
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in book.worksheets():
                for stream in filter(None, (sheet.row_data_fh, sheet.fh)):
                    with suppress(OSError):
                        stream.close()
    path.write_bytes(packed.getvalue())


class _Unclosing(io.BytesIO):
    """An abandoned zip file writes its ending when it is collected, which may be after its stream was."""

    def close(self) -> None:
        pass


def write_workbook(path: Path, tables: Mapping[str, tuple[Sequence[str], Rows]]) -> None:
    """One sheet a table."""
    taken: set[str] = set()
    cells = sum(len(columns) * len(rows) if isinstance(rows, Sized) else math.inf for columns, rows in tables.values())
    with _workbook(path, streaming=cells > MOST_CELLS_HELD) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # The same tables give the same bytes.
        bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        for title, (columns, rows) in tables.items():
            sheet = book.add_worksheet(_sheet_name(title, taken))
            sheet.freeze_panes(1, 0)
            for x, column in enumerate(columns):
                sheet.set_column(x, x, max(12, len(column) + 2))
                sheet.write_string(0, x, column, bold)
            for y, row in enumerate(rows, 1):
                if y == SHEET_ROWS:
                    raise FirstyearError(
                        f"A sheet holds {SHEET_ROWS:,} rows, and {title} has more. Use CSV or Parquet."
                    )
                for x, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(y, x, value)
                    elif isinstance(value, bool):
                        sheet.write_boolean(y, x, value)
                    elif isinstance(value, _NUMBERS) and math.isfinite(value):
                        sheet.write_number(y, x, value)
                    elif isinstance(value, date) and value.year >= 1900:
                        sheet.write_datetime(y, x, value, moment if isinstance(value, datetime) else day)
                    elif value is not None:
                        sheet.write_string(y, x, str(value))
