"""The rows of a publisher's rectangular table, checked for the signs of a download that was cut short."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.reading import Finding
from firstyear.warehouse.errors import InputError


def cut_short(file: InputFile, sign: str, row: int | None = None) -> InputError:
    return InputError(file.name, f"it seems to be cut short: {sign}", "Download it again.", row=row)


def is_users(header: str) -> bool:
    """Whether it heads row numbers or remarks, which a user or a data frame has added."""
    return bool(
        re.fullmatch(r"id|index|row( ?(id|no|number|names?))?|no?|x|unnamed \d+|comments?|remarks?", plain(header))
    )


def width_of(header: list[str]) -> int:
    return max((position for position, cell in enumerate(header, 1) if cell), default=0)


def whole_rows(
    file: InputFile, header: list[str], rows: Iterable[tuple[int, list[str]]]
) -> Iterator[tuple[int, list[str]]]:
    """The numbered rows that are not blank, each as wide as the header.

    Some programs drop the empty cells at the end of every row. One short row alone is damage.
    """
    width, short, any_row = width_of(header), [], False
    for number, row in rows:
        if not any(row):
            continue
        if any(row[width:]):
            problem = f"the row has {width_of(row)} cells, and the header {width}"
            raise InputError(file.name, problem, "Load the file as it was downloaded.", row=number)
        if len(row) < width:
            short.append((number, len(row)))
            row = row + [""] * (width - len(row))
        any_row = True
        yield number, row
    if len(short) == 1:
        raise cut_short(file, f"the row has {short[0][1]} of the header's {width} cells", short[0][0])
    if not any_row:
        raise cut_short(file, "it has a header and no rows")


def last_bytes(file: InputFile, most: int = 16) -> bytes:
    """The end of a text file, without the nulls of UTF-16. Empty for any other."""
    if not tabular.is_delimited(file):
        return b""
    with file.path.open("rb") as stream:
        stream.seek(max(0, file.path.stat().st_size - most))
        return stream.read().replace(b"\0", b"")


def open_ending(file: InputFile) -> list[Finding]:
    """A warning if the file stops at a digit, where publishers end the line."""
    if not last_bytes(file)[-1:].isdigit():
        return []
    message = f"{file.name} ends in a number with no line end. If the download was cut short, that number is wrong."
    return [Finding("possibly_cut_short", "warning", message)]
