"""dBase tables, and DATASUS's .dbc: a dBase header, a checksum, and the rows under PKWare's implode."""

from __future__ import annotations

import datetime
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from firstyear.loaders.files import code_pages
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.loaders.files.typed import Typed, as_text
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_VERSIONS = b"\x03\x04\x05\x30\x31\x83\x8b\xf5"
_BATCH_BYTES = 1 << 24
_JULIAN_DAY_OF_ORDINAL_0 = 1_721_425
# What the header's language byte declares. Western ones are left out: programs write them whatever the text is.
_DECLARED = {
    **{0x64: "cp852", 0x65: "cp866", 0x26: "cp866", 0x6B: "cp857", 0x7C: "cp874", 0xC8: "cp1250", 0xC9: "cp1251"},
    **{0xCA: "cp1254", 0xCB: "cp1253", 0xCC: "cp1257", 0x7D: "cp1255", 0x7E: "cp1256"},
}


@dataclass(frozen=True)
class Field:
    name: bytes
    type: str
    offset: int
    width: int


@dataclass(frozen=True)
class Header:
    rows: int
    size: int
    row_size: int
    fields: list[Field]
    compressed: bool


def read_header(head: bytes) -> Header | None:
    """None for a file of another kind."""
    if len(head) < 65 or head[0] not in _VERSIONS:
        return None
    rows, size, row_size = struct.unpack_from("<IHH", head, 4)
    fields, offset = [], 1
    for at in range(32, min(size, len(head)) - 31, 32):
        if head[at] in b"\r\0":
            break
        fields.append(Field(head[at : at + 11].partition(b"\0")[0].strip(), chr(head[at + 11]), offset, head[at + 16]))
        offset += head[at + 16]
    if not fields or offset != row_size:
        return None
    # An imploded stream opens with a flag and a dictionary size, which no row of text has there.
    opening = head[size + 4 : size + 6]
    return Header(
        rows, size, row_size, fields, compressed=len(opening) == 2 and opening[0] < 2 and 4 <= opening[1] <= 6
    )


def rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    fields = _header(file).fields
    yield [_text(file, each.name) for each in fields]
    for batch in columns(file, options, range(len(fields)), 200):
        for row in zip(*(column.to_pylist() for column in batch), strict=True):
            yield [Typed(cell) if cell and f.type in "NFIBY" else cell for f, cell in zip(fields, row, strict=True)]


def columns(
    file: InputFile, options: Options, positions: Sequence[int], step: int | None = None
) -> Iterator[list[pa.Array]]:
    """As text, and without the rows marked as deleted."""
    import numpy as np
    import pyarrow as pa

    def texts(cells: np.ndarray, field: Field) -> pa.Array:
        stored = pa.Array.from_buffers(pa.binary(field.width), len(cells), [None, pa.py_buffer(cells.tobytes())])
        coded = stored.dictionary_encode()
        distinct = [_cell(file, field, raw) for raw in coded.dictionary.to_pylist()]
        return pa.array(distinct, pa.string()).take(coded.indices)

    header = _header(file)
    step = step or _BATCH_BYTES // header.row_size
    with _unpacked(file).open("rb") as stream:
        stream.seek(header.size)
        for done in range(0, header.rows, step):
            block = stream.read(min(step, header.rows - done) * header.row_size)
            rows = np.frombuffer(block, np.uint8).reshape(-1, header.row_size)
            live = rows[:, 0] != ord("*")
            fields = (header.fields[at] for at in positions)
            yield [texts(rows[live, each.offset : each.offset + each.width], each) for each in fields]


def _cell(file: InputFile, field: Field, raw: bytes) -> str:
    if field.type == "D" and raw.isdigit() and len(raw) == 8:
        return (b"-".join((raw[:4], raw[4:6], raw[6:]))).decode()
    if field.type in "MG":  # A pointer into a file of memos.
        return ""
    # Visual FoxPro's binary types.
    if field.type in "IY" and field.width in (4, 8):
        return as_text(int.from_bytes(raw, "little", signed=True) / (10_000 if field.type == "Y" else 1))
    if field.type == "B" and field.width == 8:
        return as_text(struct.unpack("<d", raw)[0])
    if field.type == "T" and field.width == 8:
        day = int.from_bytes(raw[:4], "little") - _JULIAN_DAY_OF_ORDINAL_0
        return datetime.date.fromordinal(day).isoformat() if 0 < day <= datetime.date.max.toordinal() else ""
    return _text(file, raw.strip(b"\0 "))


def _text(file: InputFile, raw: bytes) -> str:
    return (raw.decode() if raw.isascii() else code_pages.decode(file, raw, _encoding(file))).strip()


@remembered
def _encoding(file: InputFile) -> str:
    header = _header(file)
    with _unpacked(file).open("rb") as stream:
        stream.seek(header.size)
        block = stream.read(min(header.rows, _BATCH_BYTES // header.row_size) * header.row_size)
    fields = [each for each in header.fields if each.type == "C"]
    starts = range(0, len(block), header.row_size)
    cells = {block[at + each.offset : at + each.offset + each.width] for each in fields for at in starts}
    sample = b"\n".join([*(each.name for each in header.fields), *sorted(cells)])
    if sample.isascii():
        sample = code_pages.sample_of(_unpacked(file), header.size)
    return code_pages.choose(file, sample, _DECLARED.get(file.head[29]))


def _header(file: InputFile) -> Header:
    header = read_header(file.head)
    assert header
    return header


@remembered
def _unpacked(file: InputFile) -> Path:
    """The path of the whole, uncompressed table."""
    path, header = file.path, _header(file)
    damaged = InputError(file.name, f"it is damaged or cut short of its {header.rows:,} rows", "Download it again.")
    if header.compressed:
        path = file.scratch / "unpacked.dbf"
        try:
            _explode(file.path, path)
        except Exception:  # Neither library has an error of its own.
            raise damaged from None
    if path.stat().st_size < header.size + header.rows * header.row_size:
        raise damaged
    return path


def _explode(packed: Path, target: Path) -> None:
    try:
        from datasus_dbc import decompress  # Streams, and is five times as fast, but is not built for every Python.
    except ImportError:
        from dbctodbf import DBCDecompress

        DBCDecompress().decompressFile(str(packed), str(target))
    else:
        decompress(str(packed), str(target))
