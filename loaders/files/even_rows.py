"""A long delimited file whose body is a plain rectangle, split by Arrow. It gives the cells that `delimited` would."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow

from firstyear.loaders.files import delimited, limits, text
from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

FEWEST_BYTES = 1 << 18
MARGIN = 200  # Lines at either end, where titles and notes may stand.
BLOCK = 1 << 23  # Characters.

T = TypeVar("T")


class Parts(NamedTuple, Generic[T]):
    top: list[list[str]]
    body: list[list[T]]  # By block of rows, and then by column.
    foot: list[list[str]]


class _UnevenError(Exception):
    pass


def parts_of(file: InputFile, options: Options, column: Callable[[pa.DictionaryArray], T]) -> Parts[T] | None:
    """None for a short file, and for anything out of the ordinary, which is left to be read row by row.

    `column` is given each column of each block, with its cells not trimmed.
    """
    if not FEWEST_BYTES <= file.path.stat().st_size <= limits.TEXT_BYTES.most:
        return None
    try:
        return _parts_of(file, text.blocks(file, options, BLOCK), column)
    except (InputError, pa.ArrowInvalid, _UnevenError):
        return None


def _parts_of(file: InputFile, blocks: Iterable[str], column: Callable[[pa.DictionaryArray], T]) -> Parts[T]:
    mark, held, cells = delimited.separator(file), b"", 0  # The last lines are held back, since they may be the foot.
    top: list[list[str]] = []
    body: list[list[T]] = []
    for block in blocks:
        held += block.encode()
        _require(mark in "\t;,|" and b"\0" not in held and b"\x1a" not in held)
        # Arrow would take a quotation mark after spaces for a part of the cell.
        _require(b' "' not in held or not re.search(rb'(?:^|[\n%s]) +"' % mark.encode(), held))
        if (lines := held.count(b"\n") - (MARGIN if top else 2 * MARGIN)) < 1:
            continue
        if not top:
            *first, held = held.split(b"\n", MARGIN)
            top = _rows(file, b"\n".join([*first, b""]))
        content, *last = held.rsplit(b"\n", MARGIN + 1)
        held, cells = b"\n".join(last), cells + lines * len(top[-1])
        _require(cells <= limits.CELLS.most)
        body.append(list(map(column, _split(content + b"\n", mark, lines, len(top[-1])))))
    _require(bool(body) and not delimited.declares_separator(held.decode()))
    ends = top + (foot := _rows(file, held))
    _require(max(map(len, ends)) <= limits.COLUMNS.most)
    _require(cells + sum(len(row) or 1 for row in ends) <= limits.CELLS.most)
    return Parts(top, body, foot)


def _require(is_ordinary: bool) -> None:
    if not is_ordinary:
        raise _UnevenError


def _rows(file: InputFile, content: bytes) -> list[list[str]]:
    _require(len(lines := content.decode()) <= limits.LINE_LENGTH.most)
    return list(delimited.trimmed(file, io.StringIO(lines)))


def _split(content: bytes, mark: str, lines: int, width: int) -> list[pa.DictionaryArray]:
    _require(1 < width <= limits.COLUMNS.most and not content.startswith("\ufeff".encode()))
    names = list(map(str, range(width)))
    table = arrow.read_csv(
        pa.BufferReader(content),
        arrow.ReadOptions(column_names=names),
        arrow.ParseOptions(delimiter=mark),
        arrow.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
    )
    _require(len(table) == lines)  # Or a blank line was passed over.
    columns = [column.combine_chunks() for column in table.unify_dictionaries().columns]
    _require(not any(pc.any(pc.match_substring(column.dictionary, "\n")).as_py() for column in columns))
    longest = sum(2 * pc.max(pc.utf8_length(column.dictionary)).as_py() + 3 for column in columns)
    _require(longest <= limits.LINE_LENGTH.most)
    return columns
