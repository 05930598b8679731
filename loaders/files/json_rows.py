"""JSON that is a list of flat objects, one for each row, as open-data portals export it."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from firstyear.loaders.files import limits, text
from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.files.typed import Typed, as_text
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa


def rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    """A key that an object lacks is blank. A value that is itself a list or an object is left out."""
    limits.TEXT_BYTES.check(file.name, file.path.stat().st_size)
    try:
        content = file.path.read_text(text.encoding(file, options)).lstrip("\ufeff")
        objects = json.loads(content, parse_int=Typed, parse_constant=lambda name: None)
    except (ValueError, RecursionError) as error:
        row = getattr(error, "lineno", None)
        raise InputError(file.name, "the JSON is incomplete or damaged", "Download it again.", row=row) from None
    if not all(isinstance(each, dict) for each in objects):
        raise InputError(file.name, "its list holds other things than objects", "Download it as CSV.")
    names = list({name: None for each in objects for name in each})
    yield list(map(as_text, names))
    for each in objects:
        yield [_cell(each.get(name)) for name in names]


def _cell(value: object) -> str:
    return value if isinstance(value, Typed) else "" if isinstance(value, list | dict) else as_text(value)


def columns(file: InputFile, options: Options, positions: Sequence[int]) -> Iterator[list[pa.Array]]:
    import pyarrow as pa

    _, *body = rows(file, options)
    yield [pa.array([str(row[at]) or None for row in body], pa.string()) for at in positions]
