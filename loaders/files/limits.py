"""The sizes past which a file is refused. Each is far above real use; docs/tables.md lists them."""

from __future__ import annotations

from dataclasses import dataclass

from firstyear.warehouse.errors import InputError


@dataclass(frozen=True)
class Limit:
    most: int
    of: str
    remedy: str

    def check(self, file: str, amount: float, *, row: int | None = None) -> None:
        if amount > self.most:
            raise InputError(file, f"it is past the limit of {self.most:,} {self.of}", self.remedy, row=row)


_UNPACK = "If the archive is sound, unpack it yourself and load the files."

LINE_LENGTH = Limit(4_000_000, "characters in a line", "Check that it is a table, with one line a row.")
COLUMNS = Limit(50_000, "columns", "Check the separator, or keep only the columns that you need.")
# These two are for tables that are held in memory. Individual records and surveys are streamed, and have no such limit.
CELLS = Limit(200_000_000, "cells in a table", "Split it into several files, and load them under one --source.")
TEXT_BYTES = Limit(2_000_000_000, "bytes of text", "Split it into several files, and load them under one --source.")
SHEET_CELLS = Limit(50_000_000, "cells in a sheet", "Delete stray cells far from the table, or save the sheet as CSV.")
SPARSE_CELLS = Limit(
    2_000_000, "cells in a sheet that is nearly all empty", "Delete the stray cells, or save the workbook as xlsx."
)
WORKBOOK_BYTES = Limit(2_000_000_000, "bytes unpacked from a workbook", "Save the sheet as CSV.")
ARCHIVE_BYTES = Limit(200_000_000_000, "bytes unpacked from an archive", _UNPACK)
ARCHIVE_EXPANSION = Limit(500, "times an archive's size when unpacked", _UNPACK)
ARCHIVE_NESTING = Limit(4, "archives inside one another", _UNPACK)
ARCHIVE_MEMBERS = Limit(50_000, "files in an archive", _UNPACK)

# An archive may unpack to this many bytes however small it is.
EXPANSION_ALLOWANCE = 100_000_000
