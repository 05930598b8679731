"""A very long delimited file in stretches of whole lines, which Arrow splits side by side into coded columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow

from firstyear.loaders.files import delimited, limits
from firstyear.loaders.files.tabular import Table

BYTES = 1 << 25
MEMORY = 100 * 10**6  # What working on one takes.
BLOCK = 1 << 21  # So much is split at a time, while it is still in the processor's cache.


class IrregularError(Exception):
    """The file needs a reader that takes it from the start, and can say what is wrong."""


@dataclass(frozen=True)
class Stretch:
    table: Table
    path: Path  # The table's text, in UTF-8.
    start: int
    stop: int

    def columns(self, positions: Sequence[int]) -> dict[int, pa.DictionaryArray]:
        """By position. An empty cell is an empty text."""
        try:
            with self.path.open("rb") as stream:
                blocks = []
                for start, stop in list(_spans(stream, self.start, self.stop, BLOCK)):
                    stream.seek(start)
                    blocks.append(self._split(stream.read(stop - start), positions))
            columns = [column.combine_chunks() for column in pa.concat_tables(blocks).unify_dictionaries().columns]
            texts = [column.dictionary.cast(pa.string()) for column in columns]
        except pa.ArrowInvalid:
            raise IrregularError from None
        # Arrow takes a quotation mark after spaces for a part of the cell.
        _require(not any(pc.any(pc.match_substring_regex(each, r'^ +"')).as_py() for each in texts))
        coded = (pa.DictionaryArray.from_arrays(c.indices, t, safe=False) for c, t in zip(columns, texts, strict=True))
        return dict(zip(positions, coded, strict=True))

    def _split(self, content: bytes, positions: Sequence[int]) -> pa.Table:
        wanted, is_quoted = list(map(str, positions)), b'"' in content
        names = list(map(str, range(len(self.table.headers))))
        rows = arrow.read_csv(
            pa.BufferReader(content),
            arrow.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            arrow.ParseOptions(delimiter=delimited.separator(self.table.file), quote_char=is_quoted and '"'),
            arrow.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.dictionary(pa.int32(), pa.binary()))
            ),
        )
        if is_quoted:  # Each quotation must close on its own line.
            signs = np.frombuffer(content, np.uint8)
            _require(np.count_nonzero(signs[:-1] == ord("\n")) + 1 == len(rows))
            _require(np.count_nonzero(signs == ord('"')) % 2 == 0)
        return rows


def stretches_of(table: Table, path: Path) -> list[Stretch]:
    """All the lines under the header."""
    with path.open("rb") as stream:
        *_, header = (stream.readline(limits.LINE_LENGTH.most) for _ in range(table.skip + 1))
        line = header.decode("utf-8-sig", "replace").rstrip("\r\n")
        _require("\r" not in line and line.count('"') % 2 == 0)
        _require(list(delimited.trimmed(table.file, [line])) == [table.headers])
        return [Stretch(table, path, *span) for span in _spans(stream, stream.tell(), path.stat().st_size, BYTES)]


def _spans(stream: BinaryIO, start: int, stop: int, size: int) -> Iterator[tuple[int, int]]:
    while start < stop:
        stream.seek(min(start + size, stop - 1))
        _require(0 < len(stream.readline(limits.LINE_LENGTH.most)) < limits.LINE_LENGTH.most)
        yield start, (start := stream.tell())


def _require(is_regular: bool) -> None:
    if not is_regular:
        raise IrregularError
