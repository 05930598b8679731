"""Text with a separator between its cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from firstyear.loaders.files import limits, text
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE | re.MULTILINE)
_LONGEST_SAMPLE = 1 << 20
_BLOCK_BYTES = 1 << 24
_FOOTNOTE = re.compile(r"[^\W\d]{3}.*\s")


def rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    return trimmed(file, text.lines(file, options))


def head(file: InputFile, options: Options) -> Iterator[list[str]]:
    """The first rows, without a pass over the whole file for its encoding."""
    return trimmed(file, io.StringIO(text.head_text(file)))


def trimmed(file: InputFile, lines: Iterable[str]) -> Iterator[list[str]]:
    return (list(map(str.strip, row)) for row in split(file, lines))


def declares_separator(start: str) -> bool:
    """Whether a text starts with Excel's `sep=` line."""
    return bool(_SEPARATOR_LINE.match(start))


@remembered
def separator(file: InputFile) -> str:
    """The one of tab, semicolon, comma and bar that splits the first lines most evenly."""
    start = text.head_text(file)
    if declared := _SEPARATOR_LINE.match(start):
        return declared[1]
    first_lines = [line[:_LONGEST_SAMPLE] for line in start.split("\n")[:300] if line.strip()]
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


def split(file: InputFile, lines: Iterable[str]) -> Iterator[list[str]]:
    """The lines as rows, whose cells are not trimmed."""
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        for number, line in enumerate(lines):
            yield "\n" if number == 0 and declares_separator(line) else line
        ended = True

    mark, number = separator(file), 0
    csv.field_size_limit(limits.LINE_LENGTH.most)
    try:
        for row in csv.reader(watched(), delimiter=mark, skipinitialspace=True):
            if ended:  # The reader ran out of lines in the middle of this row.
                raise csv.Error
            number += 1
            yield row
    except csv.Error:
        remedy = "If the file was cut short, download it again; otherwise close the quotation."
        raise InputError(file.name, "a quotation mark is never closed", remedy, row=number + 1) from None


def columns(
    file: InputFile, options: Options, width: int, header_row: int, positions: Sequence[int]
) -> Iterator[list[pa.Array]]:
    """Of a file whose every row is `width` cells wide, or a note."""
    import pyarrow as pa
    from pyarrow import csv as arrow

    uneven: list[arrow.InvalidRow] = []

    def on_uneven(row: arrow.InvalidRow) -> str:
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
            batches = arrow.open_csv(
                stream,
                arrow.ReadOptions(
                    use_threads=False,  # So that a bad row has a number.
                    block_size=_BLOCK_BYTES,
                    skip_rows=header_row,
                    column_names=list(map(str, range(width))),
                ),
                arrow.ParseOptions(
                    delimiter=separator(file),
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                    invalid_row_handler=on_uneven,
                ),
                arrow.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                ),
            )
            yield from (batch.columns for batch in batches)
        except pa.ArrowInvalid:
            if not uneven:
                raise
            raise InputError(
                file.name,
                f"the row has {uneven[0].actual_columns:,} cells and the header {width:,}",
                "If the file was cut short, download it again; otherwise correct the row.",
                row=uneven[0].number,
            ) from None
