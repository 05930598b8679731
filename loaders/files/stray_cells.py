"""Sheets that are nearly all empty. The workbook library takes memory for every cell up to the farthest one.

So a workbook is measured before it is opened. In an xlsx file the gaps are closed up; any other is refused.
"""

from __future__ import annotations

import re
import shutil
import struct
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO
from xml.parsers import expat

from firstyear.loaders.files import limits
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.warehouse.errors import InputError

_EMPTY_PER_FILLED = 20
_GAP_ROWS, _GAP_COLUMNS = 200, 20  # What is left of a longer gap.
_REFERENCE = rb"""\sr\s*=\s*["']([A-Za-z]{1,7})(\d{1,10})["']"""
_FILLED = re.compile(rb"<(?:\w+:)?c(?=\s)[^>]*?" + _REFERENCE + rb"[^>]*(?<!/)>(?!</)")
_UNADDRESSED = re.compile(rb"""<c(?:>|/| (?!r=)(?![^>]*\sr=))""")
_ANY = re.compile(rb"""(\sr\s*=\s*["'])([A-Za-z]{0,7})(\d{1,10})(?=["'])""")
_XLS_CELLS = frozenset((0x006, 0x07E, 0x0BD, 0x0D6, 0x0FD, 0x203, 0x204, 0x205, 0x27E))
_XLS_START, _XLS_DIMENSIONS, _XLS_PASSWORD = 0x809, 0x200, 0x02F


@remembered
def safe_to_open(file: InputFile) -> Path:
    """The workbook, or a copy of it with no wide gaps."""
    if not file.head.startswith(b"PK"):
        return _checked_xls(file)
    with zipfile.ZipFile(file.path) as archive:
        sparse = {}
        for name in archive.namelist():
            with archive.open(name) as stream:
                if name == "content.xml":
                    _check_ods(file, stream)
                elif re.search(r"(?i)sheets/[^/]*\.bin$", name):
                    _check(file, _xlsb_cells(stream.read()))
                elif name.lower().endswith(".xml") and re.search(rb"<(\w+:)?worksheet\b", stream.read(4096)):
                    stream.seek(0)
                    if places := _closed_up(file, stream):
                        sparse[name] = places
        if not sparse:
            return file.path
        with zipfile.ZipFile(path := file.scratch / "closed-up.xlsx", "w", allowZip64=True) as copy:
            for name in dict.fromkeys(archive.namelist()):
                with archive.open(name) as stream, copy.open(name, "w", force_zip64=True) as target:
                    if name in sparse:
                        target.writelines(_moved(block, *sparse[name]) for block in _blocks(stream))
                    else:
                        shutil.copyfileobj(stream, target)
        return path


def _is_sparse(rows: int, columns: int, filled: int) -> bool:
    return rows * columns > max(limits.SPARSE_CELLS.most, filled * _EMPTY_PER_FILLED)


def _refuse_if_sparse(file: InputFile, rows: int, columns: int, filled: int) -> None:
    if _is_sparse(rows, columns, filled):
        limit = limits.SPARSE_CELLS
        problem = f"a sheet reaches to {_letters(columns)}{rows}, past the limit of {limit.most:,} {limit.of}"
        raise InputError(file.name, problem, limit.remedy)
    limits.SHEET_CELLS.check(file.name, rows * columns)


def _check(file: InputFile, cells: Iterable[tuple[int, int]]) -> None:
    rows = columns = filled = 0
    for row, column in cells:
        rows, columns, filled = max(rows, row + 1), max(columns, column + 1), filled + 1
    _refuse_if_sparse(file, rows, columns, filled)


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """XML in pieces that end between tags."""
    rest = b""
    while block := stream.read(1 << 20):
        whole, sign, after = (rest + block).rpartition(b"<")
        yield whole if sign else after
        rest = sign + after if sign else b""
    yield rest


def _closed_up(file: InputFile, sheet: IO[bytes]) -> tuple[dict[int, int], dict[int, int]] | None:
    """The new number of each filled row and column, if the sheet needs them."""
    numbers: set[bytes] = set()
    letters: set[bytes] = set()
    filled = 0
    for block in _blocks(sheet):
        if found := _FILLED.findall(block):
            filled += len(found)
            for seen, more in zip((letters, numbers), zip(*found, strict=True), strict=True):
                seen.update(more)
        if _UNADDRESSED.search(block):  # Such a cell follows the one before it, in a row that may be anywhere.
            filled += len(_UNADDRESSED.findall(block))
            numbers.update(match[3] for match in _ANY.finditer(block))
            widest = max(len(_UNADDRESSED.findall(row)) for row in block.split(b"row>"))
            letters.update(_letters(column + 1).encode() for column in range(widest))
    rows, columns = sorted(set(map(int, numbers))), sorted(set(map(_number, letters)))
    if not rows or not _is_sparse(rows[-1], columns[-1], filled):
        return None
    new_rows, new_columns = _renumbered(rows, _GAP_ROWS), _renumbered(columns, _GAP_COLUMNS)
    if _is_sparse(new_rows[rows[-1]], new_columns[columns[-1]], filled):
        _refuse_if_sparse(file, rows[-1], columns[-1], filled)
    file.note(
        f"A sheet has stray cells as far as {_letters(columns[-1])}{rows[-1]}. The gaps before them were closed up, "
        "so rows and columns past a gap are numbered lower here."
    )
    return new_rows, new_columns


def _renumbered(used: list[int], gap: int) -> dict[int, int]:
    new, last = {}, 0
    for before, number in zip([0, *used], used, strict=False):
        new[number] = last = last + min(number - before, gap + 1)
    return new


def _moved(block: bytes, rows: dict[int, int], columns: dict[int, int]) -> bytes:
    def move(match: re.Match[bytes]) -> bytes:  # An empty cell may go anywhere: the library passes over it.
        letters = _letters(columns.get(_number(match[2]), 1)) if match[2] else ""
        return match[1] + f"{letters}{rows.get(int(match[3]), 1)}".encode()

    return _ANY.sub(move, re.sub(rb"<(?:\w+:)?dimension\s[^>]*/>", b"", block))


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def _xlsb_cells(sheet: bytes) -> Iterator[tuple[int, int]]:
    at = row = 0

    def number() -> int:  # Seven bits to a byte, the lowest first.
        nonlocal at
        value = shift = 0
        while at < len(sheet) and shift < 28:
            byte, at = sheet[at], at + 1
            value, shift = value | (byte & 127) << shift, shift + 7
            if byte < 128:
                break
        return value

    while at < len(sheet):
        kind, size = number(), number()
        if kind == 0:
            row = int.from_bytes(sheet[at : at + 4], "little")
        elif 2 <= kind <= 11:
            yield row, int.from_bytes(sheet[at : at + 4], "little")
        at += size


def _checked_xls(file: InputFile) -> Path:
    """The library also reserves the size that each sheet declares, so a false one is struck out in a copy."""
    import olefile

    try:
        with olefile.OleFileIO(str(file.path)) as container:
            name = next(filter(container.exists, ("Workbook", "Book")))
            book = bytearray(container.openstream(name).read())
    except (OSError, StopIteration, ValueError):  # The library says what is wrong.
        return file.path
    at, false = 0, False
    cells: list[tuple[int, int]] = []
    while at + 8 <= len(book):
        kind, size, row, column = struct.unpack_from("<4H", book, at)
        if kind == _XLS_PASSWORD:
            return file.path
        if kind in _XLS_CELLS:
            cells.append((row, column))
        elif kind == _XLS_START:
            _check(file, cells)
            cells = []
        elif kind == _XLS_DIMENSIONS and size in (10, 14) and at + 4 + size <= len(book):
            top, rows, left, columns = struct.unpack_from("<2I2H" if size == 14 else "<4H", book, at + 4)
            if _is_sparse(rows, columns, 0) or top > rows or left > columns:
                book[at + 4 : at + 4 + size], false = bytes(size), True
        at += 4 + size
    _check(file, cells)
    if not false:
        return file.path
    shutil.copyfile(file.path, path := file.scratch / "true-size.xls")
    with olefile.OleFileIO(str(path), write_mode=True) as container:
        container.write_stream(name, bytes(book))
    return path


def _check_ods(file: InputFile, content: IO[bytes]) -> None:
    row = height = column = rows = columns = filled = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, height, column, rows, columns, filled
        if tag == "table:table":
            _refuse_if_sparse(file, rows, columns, filled)
            row = rows = columns = filled = 0
        elif tag == "table:table-row":
            height = int(attributes.get("table:number-rows-repeated", 1))
            row, column = row + height, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                rows, columns, filled = row, max(columns, column), filled + 1

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    try:
        parser.ParseFile(content)
    except (expat.ExpatError, ValueError):  # The library says what is wrong.
        return
    _refuse_if_sparse(file, rows, columns, filled)
