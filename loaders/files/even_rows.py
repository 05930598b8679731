"""A long delimited file whose body is a plain rectangle, split by Arrow. It gives the cells that `delimited` would."""

from __future__ import annotations

import io
import re
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow

from firstyear.loaders.files import delimited, limits, text
from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

FEWEST_BYTES = 1 << 18
MARGIN = 200  # Lines at either end, where titles and notes may stand.


class Parts(NamedTuple):
    top: list[list[str]]
    body: list[pa.DictionaryArray]  # By column. Its cells are not trimmed.
    foot: list[list[str]]


def parts_of(file: InputFile, options: Options) -> Parts | None:
    """None for a short file, and for anything out of the ordinary, which is left to be read row by row."""
    if not FEWEST_BYTES <= file.path.stat().st_size <= limits.TEXT_BYTES.most:
        return None
    try:
        return _parts_of(file, text.whole(file, options).encode())
    except (InputError, pa.ArrowInvalid):
        return None


def _parts_of(file: InputFile, content: bytes) -> Parts | None:
    mark, lines = delimited.separator(file), content.count(b"\n") - 2 * MARGIN
    if lines < 1 or mark not in "\t;,|" or b"\0" in content or b"\x1a" in content:
        return None
    # Arrow would take a quotation mark after spaces for a part of the cell.
    if b' "' in content and re.search(rb'[\n%s] +"' % mark.encode(), content):
        return None
    start, stop = 0, content.rindex(b"\n")
    for _ in range(MARGIN):
        start, stop = content.index(b"\n", start) + 1, content.rindex(b"\n", 0, stop)
    ends = content[:start].decode(), content[stop + 1 :].decode()
    if content.startswith("\ufeff".encode(), start) or delimited.declares_separator(ends[1]):
        return None
    top, foot = (list(delimited.trimmed(file, io.StringIO(end))) for end in ends)
    names = list(map(str, range(len(top[-1]))))
    if not 1 < len(names) <= max(map(len, top + foot)) <= limits.COLUMNS.most:
        return None
    table = arrow.read_csv(
        pa.BufferReader(pa.py_buffer(content).slice(start, stop + 1 - start)),
        arrow.ReadOptions(column_names=names),
        arrow.ParseOptions(delimiter=mark),
        arrow.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
    )
    body = [column.combine_chunks() for column in table.unify_dictionaries().columns]
    longest = sum(2 * pc.max(pc.utf8_length(column.dictionary)).as_py() + 3 for column in body)
    if (
        len(table) != lines  # A blank line was passed over.
        or any(pc.any(pc.match_substring(column.dictionary, "\n")).as_py() for column in body)
        or max(longest, *map(len, ends)) > limits.LINE_LENGTH.most
        or lines * len(names) + sum(len(row) or 1 for row in top + foot) > limits.CELLS.most
    ):
        return None
    return Parts(top, body, foot)
