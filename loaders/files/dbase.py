"""dBase tables, and DATASUS's .dbc: a dBase header, a checksum, and the rows under PKWare's implode."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_VERSIONS = b"\x03\x04\x05\x30\x31\x83\x8b\xf5"
_BATCH_BYTES = 1 << 24


@dataclass(frozen=True)
class Header:
    rows: int
    size: int
    row_size: int
    fields: dict[str, tuple[int, int]]  # Each name's offset in the row, and width.
    compressed: bool


def read_header(head: bytes) -> Header | None:
    """None for a file of another kind."""
    if len(head) < 65 or head[0] not in _VERSIONS:
        return None
    rows, size, row_size = struct.unpack_from("<IHH", head, 4)
    fields, offset = {}, 1
    for at in range(32, min(size, len(head)) - 31, 32):
        if head[at] in b"\r\0":
            break
        fields[head[at : at + 11].partition(b"\0")[0].decode("latin-1").strip()] = (offset, head[at + 16])
        offset += head[at + 16]
    if not fields or offset != row_size:
        return None
    # An imploded stream opens with a flag and a dictionary size, which no row of text has there.
    opening = head[size + 4 : size + 6]
    return Header(
        rows, size, row_size, fields, compressed=len(opening) == 2 and opening[0] < 2 and 4 <= opening[1] <= 6
    )


def unpacked(file: InputFile, header: Header, scratch: Path) -> Path:
    """The path of the whole, uncompressed table."""
    path = file.path
    damaged = InputError(file.name, f"it is damaged or cut short of its {header.rows:,} rows", "Download it again.")
    if header.compressed:
        path = scratch / "unpacked.dbf"
        try:
            _explode(file.path, path)
        except Exception:  # Neither library has an error of its own.
            raise damaged from None
    if path.stat().st_size < header.size + header.rows * header.row_size:
        raise damaged
    return path


def batches(path: Path, header: Header, names: list[str]) -> Iterator[list[pa.Array]]:
    """The named columns as text, some thousands of rows at a time, without the rows marked as deleted."""
    import numpy as np
    import pyarrow as pa

    step = _BATCH_BYTES // header.row_size
    with path.open("rb") as stream:
        stream.seek(header.size)
        for done in range(0, header.rows, step):
            block = stream.read(min(step, header.rows - done) * header.row_size)
            rows = np.frombuffer(block, np.uint8).reshape(-1, header.row_size)
            live = rows[:, 0] != ord("*")
            # A Latin-1 byte is its own code point.
            yield [
                pa.array(np.strings.strip(rows[live, at : at + width].astype(np.uint32).view(f"U{width}").ravel()))
                for at, width in (header.fields[name] for name in names)
            ]


def _explode(packed: Path, target: Path) -> None:
    try:
        from datasus_dbc import decompress  # Streams, and is five times as fast, but is not built for every Python.
    except ImportError:
        from dbctodbf import DBCDecompress

        DBCDecompress().decompressFile(str(packed), str(target))
    else:
        decompress(str(packed), str(target))
