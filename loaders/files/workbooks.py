"""The sheets of xlsx, xlsm, xlsb, xls and ods workbooks."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from firstyear.loaders.files import limits, stray_cells
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.loaders.files.typed import as_text
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook


@remembered
def sheet_names(file: InputFile) -> list[str]:
    with _workbook(file) as book:
        return list(book.sheet_names)


def rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    wanted = options.sheet
    with _workbook(file) as book:
        names = book.sheet_names
        if wanted is not None:
            alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
            if not alike:
                remedy = f"Give --sheet one of: {', '.join(map(repr, names))}."
                raise InputError(file.name, f"it has no sheet {wanted!r}", remedy)
            names = [wanted] if wanted in alike else alike[:1]
        for name in names:
            if (sheet := book.get_sheet_by_name(name)).end is not None:
                yield from _rows_of(file, sheet)
                return


def sheets(file: InputFile) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each sheet that has any content, from one opening of the workbook."""
    with _workbook(file) as book:
        for name in book.sheet_names:
            if (sheet := book.get_sheet_by_name(name)).end is not None:
                yield name, _rows_of(file, sheet)


def _rows_of(file: InputFile, sheet: CalamineSheet) -> Iterator[list[str]]:
    last_row, last_column = sheet.end or (0, 0)
    limits.SHEET_CELLS.check(file.name, (last_row + 1) * (last_column + 1))
    return (list(map(as_text, row)) for row in sheet.to_python(skip_empty_area=False))


@contextmanager
def _workbook(file: InputFile) -> Iterator[CalamineWorkbook]:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    try:
        if file.head.startswith(b"PK"):
            with zipfile.ZipFile(file.path) as archive:
                limits.WORKBOOK_BYTES.check(file.name, sum(member.file_size for member in archive.infolist()))
        with stray_cells.safe_to_open(file).open("rb") as stream:  # By path, the library would trust the extension.
            yield CalamineWorkbook.from_filelike(stream)
    except PasswordError:
        raise InputError(file.name, "the workbook has a password", "Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile) as error:
        if oversize := re.search(r"(\d+) cells requested", str(error)):  # The library's own limit, which is higher.
            limits.SHEET_CELLS.check(file.name, int(oversize[1]))
        problem = "it is not a workbook, or is damaged or cut short"
        raise InputError(file.name, problem, "Download it again, or save it as xlsx or CSV.") from None
