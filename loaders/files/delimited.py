"""A survey saved as delimited text, a workbook or Parquet: its header, and chosen columns in chunks."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile, tabular, text
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_FIRST_ROWS = 20
_BLOCK_BYTES = 1 << 24
_FOOTNOTE = re.compile(r"[^\W\d]{3}.*\s")


def glimpse(file: InputFile, options: Options) -> list[str]:
    """The header, or as much of a very long one as the file's head has. Never raises."""
    if text.is_text(file):
        lines = text.head_text(file).split("\n", _FIRST_ROWS)[:_FIRST_ROWS]
        rows = [[cell.strip(' "') for cell in re.split(r"[\t;,|]", line)] for line in lines]
    else:
        rows = tabular.head_grid(file, options.sheet)[:_FIRST_ROWS]
    return rows[_header_index(rows)] if rows else []


def header(file: InputFile, options: Options) -> tuple[list[str], int]:
    """The columns' names, and the number of their row."""
    given = (options.header_rows or "").strip()
    if given and not (given.isdecimal() and int(given)):
        raise InputError(file.name, "a birth history has one row of headers", "Give its number: --header-rows 4.")
    rows = list(islice(tabular.iter_rows(file, options), int(given or _FIRST_ROWS)))
    if not rows:
        raise InputError(file.name, "there is no table in it", "Download or export it again.")
    at = len(rows) - 1 if given else _header_index(rows)
    return rows[at], at + 1


def _header_index(rows: list[list[str]]) -> int:
    """Titles fill few cells, so the header is the first row that fills many."""
    filled = [sum(map(bool, row)) for row in rows]
    return next(at for at, count in enumerate(filled) if count > max(filled) / 2 or not any(filled))


def chunks(
    file: InputFile, options: Options, names: list[str], header_row: int, wanted: Sequence[str]
) -> Iterator[pa.Table]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    positions = [names.index(name) for name in wanted]
    if tabular.is_parquet(file):
        with pq.ParquetFile(file.path) as parquet:
            for batch in parquet.iter_batches(columns=[parquet.schema_arrow.names[at] for at in positions]):
                columns = [c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in batch.columns]
                yield pa.table(columns, names=wanted)
    elif tabular.is_workbook(file):
        rows = [
            [row[at] or None for at in positions] for row in islice(tabular.iter_rows(file, options), header_row, None)
        ]
        yield pa.table({name: pa.array([row[at] for row in rows], pa.string()) for at, name in enumerate(wanted)})
    else:
        for batch in _text_batches(file, options, len(names), header_row, positions):
            yield pa.table(batch.columns, names=wanted)


def _text_batches(
    file: InputFile, options: Options, width: int, header_row: int, positions: list[int]
) -> Iterator[pa.RecordBatch]:
    import pyarrow as pa
    from pyarrow import csv

    uneven: list[csv.InvalidRow] = []

    def on_uneven(row: csv.InvalidRow) -> str:
        if row.text.strip(" \t;,|\x1a") and not (row.actual_columns < 3 and _FOOTNOTE.search(row.text)):
            uneven.append(row)
            return "error"
        file.note(f"Row {row.number:,} is a note or a blank line, and was passed over.")
        return "skip"

    wanted = list(map(str, positions))
    with text.utf8_copy(file, options).open("rb") as stream:
        for _ in range(header_row):
            stream.readline()
        if not stream.peek(1):
            return
        stream.seek(0)
        try:
            yield from csv.open_csv(
                stream,
                csv.ReadOptions(
                    use_threads=False,  # So that a bad row has a number.
                    block_size=_BLOCK_BYTES,
                    skip_rows=header_row,
                    column_names=list(map(str, range(width))),
                ),
                csv.ParseOptions(
                    delimiter=tabular.separator(file),
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                    invalid_row_handler=on_uneven,
                ),
                csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                ),
            )
        except pa.ArrowInvalid:
            if not uneven:
                raise
            raise InputError(
                file.name,
                f"the row has {uneven[0].actual_columns:,} cells and the header {width:,}",
                "If the file was cut short, download it again; otherwise correct the row.",
                row=uneven[0].number,
            ) from None
