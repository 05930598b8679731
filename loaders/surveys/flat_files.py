"""Fixed-width data, read through the dictionary beside it: DHS's .DCT with its .DO, or IPUMS's .xml codebook."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from firstyear.loaders.files import InputFile, text
from firstyear.loaders.files.inputs import remembered
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_BATCH_CHARACTERS = 1 << 25
_INFIX = re.compile(r"^\s*(?:\w+\s+)?([A-Za-z_][\w$]*)\s+(?:(\d+):\s*)?(\d+)(?:\s*-\s*(\d+))?\s*$", re.MULTILINE)
_LABEL_SET = re.compile(r'label\s+define\s+(\w+)((?:\s+-?\d+\s+"[^"\n]*")+)', re.IGNORECASE)
_LABELLED = re.compile(r"label\s+values\s+(\w+)\s+(\w+)", re.IGNORECASE)


@dataclass
class Column:
    name: str
    start: int
    stop: int
    decimals: int = 0  # Those that the file leaves the point out of.
    labels: dict[float | str, str] = field(default_factory=dict)


@remembered
def dictionary(file: InputFile) -> list[Column]:
    """Empty for a file that is not flat, or that has no dictionary."""
    if file.suffix != ".dat":
        return []
    if stata := _beside(file, ".dct"):
        return _from_stata(stata, _beside(file, ".do"))
    codebook = _beside(file, ".xml")
    return _from_codebook(codebook) if codebook else []


def _beside(file: InputFile, suffix: str) -> InputFile | None:
    """The file of the same name with this ending: in the same command, or else in the same folder."""

    def is_it(other: InputFile) -> bool:
        return other.suffix == suffix and other.stem.lower() == file.stem.lower()

    if given := [other for other in file.siblings if is_it(other)]:
        return min(given, key=lambda other: other.home != file.home)
    near = (InputFile(path, path.name) for path in sorted(file.home.glob(f"*.{'?' * (len(suffix) - 1)}")))
    return next(filter(is_it, near), None)


def _from_stata(layout: InputFile, script: InputFile | None) -> list[Column]:
    found = _INFIX.findall(text.decode(layout, Options()).partition("{")[2])
    if any(line not in ("", "1") for _, line, _, _ in found):
        remedy = "Download the same recode for Stata, SPSS or SAS."
        raise InputError(layout.name, "it puts each case on several lines", remedy)
    commands = text.decode(script, Options()) if script else ""
    sets: dict[str, dict[float | str, str]] = {}
    for name, pairs in _LABEL_SET.findall(commands):
        labels = {float(code): label for code, label in re.findall(r'(-?\d+)\s+"([^"]*)"', pairs)}
        sets.setdefault(name, {}).update(labels.items())
    set_of = {variable.lower(): name for variable, name in _LABELLED.findall(commands)}
    return [
        Column(name, int(first) - 1, int(last or first), labels=sets.get(set_of.get(name.lower(), ""), {}))
        for name, _, first, last in found
    ]


def _from_codebook(codebook: InputFile) -> list[Column]:
    from xml.etree import ElementTree

    try:
        variables = ElementTree.parse(codebook.path).iterfind(".//{*}var")
    except ElementTree.ParseError as error:
        raise InputError(codebook.name, f"it is damaged or cut short ({error})", "Download it again.") from None
    columns = []
    for variable in variables:
        if (at := variable.find("{*}location")) is None or not {"StartPos", "EndPos"} <= at.attrib.keys():
            continue
        name, decimals = variable.get("name") or variable.get("ID", ""), int(variable.get("dcml", 0))
        columns.append(Column(name, int(at.attrib["StartPos"]) - 1, int(at.attrib["EndPos"]), decimals))
        for category in variable.iterfind("{*}catgry"):
            if (code := category.findtext("{*}catValu", "").strip()).isdecimal():
                columns[-1].labels[float(code)] = category.findtext("{*}labl", "")
    return columns


def batches(file: InputFile, options: Options, columns: Sequence[Column]) -> Iterator[list[pa.Array]]:
    """The columns as trimmed text, a run of lines at a time."""
    import pyarrow as pa
    import pyarrow.compute as pc

    width, lines, done = max(column.stop for column in dictionary(file)), text.lines(file, options), 0
    while batch := list(islice(lines, max(1, _BATCH_CHARACTERS // width))):
        done += len(batch)
        if not batch[-1].endswith("\n") and len(batch[-1]) < min(map(len, batch[:-1]), default=0) - 1:
            raise InputError(file.name, "it was cut short", "Download it again.", row=done)
        whole = pa.array(batch, pa.string())
        # Counting characters from the start of each line is slow, and needless where each is one byte.
        whole, cut = (whole.cast(pa.binary()), pc.binary_slice) if all(map(str.isascii, batch)) else (whole, None)
        cells = [(cut or pc.utf8_slice_codeunits)(whole, column.start, column.stop) for column in columns]
        yield [_tidy(cell.cast(pa.string()), column.decimals) for cell, column in zip(cells, columns, strict=True)]


def _tidy(cells: pa.Array, decimals: int) -> pa.Array:
    import pyarrow as pa
    import pyarrow.compute as pc

    cells = pc.utf8_trim_whitespace(cells)
    cells = pc.if_else(pc.equal(cells, ""), pa.scalar(None, pa.string()), cells)
    return pc.divide(cells.cast(pa.float64()), 10.0**decimals) if decimals else cells
