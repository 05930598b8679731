"""A file's bytes as text, whatever encoding and line ends it was saved with."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from firstyear.loaders.files import code_pages, limits
from firstyear.loaders.files.inputs import InputFile, remembered
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_LINES, _LONGEST_HEAD = 5, 1 << 23


def decode(file: InputFile, options: Options) -> str:
    """The whole text, with no byte-order mark and every line ending in \\n."""
    limits.TEXT_BYTES.check(file.name, file.path.stat().st_size)
    return "".join(lines(file, options))


def blocks(file: InputFile, options: Options, size: int) -> Iterator[str]:
    """The text of `decode` in whole lines, about `size` characters at a time.

    It is quicker, as it neither checks for damage nor drops an end-of-file mark.
    """
    with _open(file, encoding(file, options)) as stream:
        block = (stream.read(size) + stream.readline()).lstrip("\ufeff")
        while block:
            yield block
            block = stream.read(size) + stream.readline()


def lines(file: InputFile, options: Options) -> Iterator[str]:
    """The text of `decode` a line at a time, each with its \\n."""
    with _open(file, encoding(file, options)) as stream:
        number, most = 0, limits.LINE_LENGTH.most
        while line := stream.readline(most + 1):
            number += 1
            if number == 1:
                line = line.lstrip("\ufeff")
            if len(line) > most:
                limits.LINE_LENGTH.check(file.name, len(line), row=number)
            if "\0" in line:
                raise InputError(file.name, "it is damaged: it holds null bytes", "Download it again.", row=number)
            if line != "\x1a":  # DOS's end-of-file mark.
                yield line


@remembered
def head_text(file: InputFile) -> str:
    """The first 64 KiB, or a few lines if longer. The last may be cut. Empty for a binary file. Never raises."""
    if not is_text(file):
        return ""
    head = file.head
    with file.path.open("rb") as stream:
        stream.seek(len(head))
        while max(head.count(b"\n"), head.count(b"\r")) < _HEAD_LINES and len(head) < _LONGEST_HEAD:
            if head.startswith(b"{") or not (more := stream.read(len(head))):  # JSON needs no whole line.
                break
            head += more
    name = _marked(head)
    if file.encoding and not name:
        with suppress(InputError):
            name = code_pages.named(file, file.encoding)
    name = name or ("utf-8" if _decodes(head, "utf-8") else code_pages.weigh(head).name)
    return re.sub(r"\r\n?", "\n", head.decode(name, "ignore").lstrip("\ufeff"))


def utf8_copy(file: InputFile, options: Options) -> Path:
    """The text as a UTF-8 file, for an engine to read: the file itself if it is one already. Streams."""
    name = encoding(file, options)
    first_lines = file.head.replace(b"\r\n", b"\n")
    if name == "utf-8" and b"\n" in first_lines and b"\r" not in first_lines[:-1]:
        return file.path
    copy = file.scratch / "utf8.csv"
    with copy.open("w", encoding="utf-8", newline="\n") as target:
        target.writelines(lines(file, options))
    return copy


def is_text(file: InputFile) -> bool:
    if _marked(file.head):
        return True
    if file.head.startswith((b"%PDF", b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return False
    start = file.head[:4096]
    return len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) <= len(start) // 200


def is_web_page(file: InputFile) -> bool:
    start = r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype\s+html|html|head|body|title|meta|script|h1|div|table)\b"
    return bool(re.match(start, head_text(file)[:4096], re.IGNORECASE | re.DOTALL))


@remembered
def encoding(file: InputFile, options: Options) -> str:
    """The byte-order mark's encoding, else the user's, else UTF-8 if it all is, else the likeliest code page."""
    if not is_text(file):
        raise InputError(file.name, "it is not a text file", "Save it as CSV or xlsx.")
    if marked := _marked(file.head):
        return marked
    if options.encoding and (name := code_pages.named(file, options.encoding)) != "utf-8":
        return name
    if (sample := _first_not_utf8(file)) is None:
        return "utf-8"
    if options.encoding:
        raise InputError(file.name, "its text is not UTF-8", code_pages.NAME_IT)
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        raise InputError(file.name, "it mixes UTF-8 with another encoding, or was cut short", "Save it again as UTF-8.")
    return code_pages.choose(file, sample + b"\n" + code_pages.sample_of(file.path))


@contextmanager
def _open(file: InputFile, name: str) -> Iterator[TextIO]:
    try:
        with file.path.open(encoding=name) as stream:
            yield stream
    except UnicodeError:
        raise InputError(file.name, f"its text is not all {name}, or was cut short", code_pages.NAME_IT) from None


def _marked(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the null in every other byte of UTF-16."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[:2000:2], head[1:2000:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 100:
            return name
    return None


def _decodes(start: bytes, name: str) -> bool:
    try:
        codecs.getincrementaldecoder(name)().decode(start)
    except UnicodeError:
        return False
    return True


def _first_not_utf8(file: InputFile) -> bytes | None:
    """The block in which the file stops being UTF-8."""
    decoder, block = codecs.getincrementaldecoder("utf-8")(), b""
    try:
        with file.path.open("rb") as stream:
            while following := stream.read(_BLOCK):
                decoder.decode(block := following)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return block
    return None
