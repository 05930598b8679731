"""A few columns of a wide Stata file, without decoding the others.

A .dta file's rows have a fixed width, so a column is a strided view of its bytes. pyreadstat reads the names, the
labels, and any file or column that `layout` or `Layout.holds` turns down.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from firstyear.loaders.files import code_pages

if TYPE_CHECKING:
    import numpy as np
    import pyarrow as pa

_CHUNK_BYTES = 1 << 24
_LONG_STRING = "V8"  # A reference to text that is kept after the rows.
_OLD_TYPES = {251: "i1", 252: "i2", 253: "i4", 254: "f4", 255: "f8"}
_NEW_TYPES = {65530: "i1", 65529: "i2", 65528: "i4", 65527: "f4", 65526: "f8", 32768: _LONG_STRING}
# Stata's missing values (., .a, ... .z) are the numbers from these upward.
_FIRST_MISSING = {"i1": 101, "i2": 32741, "i4": 2147483621, "f4": 2.0**127, "f8": 2.0**1023}


@dataclass(frozen=True)
class Layout:
    start: int  # Where the first row is.
    order: str
    types: list[str]  # Each column's numpy type.

    def holds(self, positions: Sequence[int]) -> bool:
        return all(self.types[position] != _LONG_STRING for position in positions)


def layout(path: Path, columns: int) -> Layout | None:
    """Where the rows of a file from Stata 8 or later are, and what they are made of."""
    with path.open("rb") as stream:
        head = stream.read(2048)
        if head.startswith(b"<stata_dta>"):
            return _tagged_layout(stream, head, columns)
        if head[0] not in (113, 114, 115):
            return None
        order = "<" if head[1] == 2 else ">"
        stream.seek(109)
        types = [_OLD_TYPES.get(code, f"S{code}") for code in stream.read(columns)]
        format_width = 12 if head[0] == 113 else 49
        stream.seek(columns * (33 + 2 + format_width + 33 + 81) + 2, 1)  # Names, sort order, formats and labels.
        while (expansion := struct.unpack(f"{order}BI", stream.read(5)))[0]:
            stream.seek(expansion[1], 1)
        return Layout(stream.tell(), order, types)


def _tagged_layout(stream: BinaryIO, head: bytes, columns: int) -> Layout | None:
    order = "<" if b"<byteorder>LSF" in head[:64] else ">"
    _, found, rest = head.partition(b"</header><map>")
    if not found or int(head[28:31]) > 119:
        return None
    offsets = struct.unpack_from(f"{order}14Q", rest)

    def enter(section: int, tag: bytes) -> bool:
        stream.seek(offsets[section])
        return stream.read(len(tag)) == tag

    if not enter(2, b"<variable_types>"):
        return None
    types = [_NEW_TYPES.get(code, f"S{code}") for code in struct.unpack(f"{order}{columns}H", stream.read(2 * columns))]
    return Layout(stream.tell(), order, types) if enter(9, b"<data>") else None


def batches(path: Path, layout: Layout, rows: int, positions: Sequence[int], encoding: str) -> Iterator[list[pa.Array]]:
    """The columns at `positions`, a run of rows at a time. Raises EOFError for a file that is cut short."""
    import numpy as np

    record = np.dtype([(str(position), layout.order + kind) for position, kind in enumerate(layout.types)])
    step = max(1, _CHUNK_BYTES // record.itemsize)
    with path.open("rb") as stream:
        stream.seek(layout.start)
        for first in range(0, rows, step):
            count = min(step, rows - first)
            records = np.fromfile(stream, record, count)
            if len(records) < count:
                raise EOFError(f"it ends after {first + len(records):,} of its {rows:,} rows")
            yield [_column(records[str(at)], layout.types[at], encoding) for at in positions]


def _column(values: np.ndarray, kind: str, encoding: str) -> pa.Array:
    import pyarrow as pa

    values = values.astype(kind)
    if kind in _FIRST_MISSING:
        return pa.array(values, mask=values >= _FIRST_MISSING[kind])
    encoded = pa.array(values, pa.binary(values.itemsize)).dictionary_encode()
    texts = [_text(raw.partition(b"\0")[0], encoding) for raw in encoded.dictionary.to_pylist()]
    return pa.array(texts, pa.string()).take(encoded.indices)


def _text(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:  # An older file that was saved again without being translated.
        return raw.decode(code_pages.weigh(raw).name, "replace")
