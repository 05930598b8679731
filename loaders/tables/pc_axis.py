"""PC-Axis (.px) from any publisher: keywords that describe a table, then its cells."""

from __future__ import annotations

import codecs
import math
import re
from dataclasses import replace

import numpy as np

from firstyear.loaders.files import InputFile, limits, text
from firstyear.loaders.files.typed import Typed
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Role
from firstyear.loaders.tables.dataset import Dataset, Term, crossed, readings
from firstyear.loaders.tables.downloads import cut_short, open_ending
from firstyear.warehouse.errors import InputError

NAME = "pc-axis"
ORDER = 10

_KEY = r'([A-Za-z][\w.-]*)\s*(?:\[([\w-]+)\])?\s*(?:\(((?:"[^"]*"|[^")])*)\))?\s*='
_ENTRY = re.compile(r"[\s;]*" + _KEY)
_VALUE = re.compile(r'(?:"[^"]*"|[^";])*;')
_MOST_ZEROS = 5_000_000


class _Keywords:
    """The entries above the data, in English where the file has it."""

    def __init__(self, entries: dict[tuple[str, ...], list[str]]) -> None:
        self._entries = entries
        self.language = "en" if any(key[:2] == ("VALUES", "en") for key in entries) else ""

    def get(self, keyword: str, *about: str, translated: bool = True) -> list[str]:
        in_english = self._entries.get((keyword, self.language, *about)) if translated else None
        return in_english or self._entries.get((keyword, "", *about), [])

    def variables(self, *, translated: bool = True) -> list[str]:
        return [name for side in ("STUB", "HEADING") for name in self.get(side, translated=translated)]


def recognises(file: InputFile) -> bool:
    start = text.head_text(file)
    usual = r'(?:^|;)\s*(?:CHARSET|AXIS.VERSION|CODEPAGE|MATRIX|CONTENTS|DECIMALS|STUB|HEADING)\s*=\s*["\d]'
    return bool(_ENTRY.match(start[:200])) and len(re.findall(usual, start)) > 1


def claims(file: InputFile, options: Options) -> bool:
    return recognises(file)


def read(file: InputFile, options: Options) -> list[Reading]:
    return readings(file, options, [dataset(file, options)], open_ending(file))


def dataset(file: InputFile, options: Options) -> Dataset:
    keywords, data = _parts(file, _decoded(file, options))
    originals = keywords.variables(translated=False)
    axes: dict[str, list[Term]] = {}
    roles: dict[str, Role] = {}
    for name, original in zip(keywords.variables(), originals, strict=True):
        labels = keywords.get("VALUES", name) or keywords.get("VALUES", original)
        codes = keywords.get("CODES", original, translated=False)
        if not labels:
            raise InputError(file.name, f"its variable {name!r} has no VALUES", "Download it again.")
        axes[name] = list(map(Term, codes if len(codes) == len(labels) else labels, labels))
        kind = "".join(keywords.get("VARIABLE-TYPE", original, translated=False)).lower()
        if keywords.get("TIMEVAL", original) or kind == "time":
            roles[name] = "period"
        elif original in keywords.get("CONTVARIABLE", translated=False):
            roles[name] = "measure"

    if any(keywords.get("KEYS", name, translated=False) for name in originals):
        positions, cells = _keyed(file, keywords, axes, data)
    else:
        cells = re.findall(r'"[^"]*"|[^\s,;"]+', data)
        if len(cells) != (size := math.prod(map(len, axes.values()))):
            problem = f"it has {len(cells):,} values for {size:,} cells"
            raise (
                cut_short(file, problem) if len(cells) < size else InputError(file.name, problem, "Download it again.")
            )
        positions = np.arange(size)
    terms = crossed(axes, positions)
    terms["UNIT_MEASURE"] = _units(keywords, terms, roles, len(cells))
    title = keywords.get("TITLE") or keywords.get("DESCRIPTION")
    return Dataset(
        terms,
        list(axes),
        Column.of(cells).map(_value),
        roles=roles,
        code="".join(keywords.get("MATRIX")),
        title=[*title, *(line for line in keywords.get("CONTENTS") if line not in "".join(title))],
        notes=[*keywords.get("NOTEX"), *keywords.get("NOTE"), *(f"Source: {name}" for name in keywords.get("SOURCE"))],
        dash_is_zero=True,
    )


def _decoded(file: InputFile, options: Options) -> str:
    """CODEPAGE is believed unless the text is UTF-8, since editors save it so and leave the keyword as it was."""
    limits.TEXT_BYTES.check(file.name, file.path.stat().st_size)
    content = file.path.read_bytes()
    declared = re.search(rb'CODEPAGE\s*=\s*"([\w -]+)"', file.head)
    if declared and not options.encoding and content.decode("utf-8", "ignore").encode() != content:
        try:
            name = codecs.lookup(declared[1].decode()).name
            content.decode(name)
            options = replace(options, encoding=name)
        except (LookupError, UnicodeError):
            file.note(f"Its text does not fit its CODEPAGE, {declared[1].decode()}.")
    return content.decode(text.encoding(file, options), "replace").lstrip("\ufeff")


def _parts(file: InputFile, content: str) -> tuple[_Keywords, str]:
    entries: dict[tuple[str, ...], list[str]] = {}
    position = 0
    while key := _ENTRY.match(content, position):
        if key[1].upper() == "DATA":
            return _Keywords(entries), content[key.end() :].rstrip("\x1a")
        if not (value := _VALUE.match(content, key.end())):
            break
        is_default = [(key[2] or "").lower()] == [each.lower() for each in entries.get(("LANGUAGE", ""), [])]
        language = "" if is_default else (key[2] or "").lower()
        entries[key[1].upper(), language, *_items(key[3] or "")] = _items(value[0][:-1])
        position = value.end()
    raise cut_short(file, "its keywords do not lead to DATA", content.count("\n", 0, position) + 1)


def _items(listing: str) -> list[str]:
    """Commas part the items. A long one is written as several quoted pieces."""
    items = re.findall(r'(?:"[^"]*"|[^",])+', listing)
    return [("".join(re.findall('"([^"]*)"', item)) if '"' in item else item).strip() for item in items if item.strip()]


def _keyed(
    file: InputFile, keywords: _Keywords, axes: dict[str, list[Term]], data: str
) -> tuple[np.ndarray, list[str]]:
    """With KEYS, each row starts with its values of the stub, and rows of zeros are left out."""
    stub = keywords.get("STUB", translated=False)
    sizes = [len(terms) for terms in axes.values()]
    width, indexes = math.prod(sizes[len(stub) :]), []
    for name in stub:
        kind = "".join(keywords.get("KEYS", name, translated=False)).upper() or "VALUES"
        indexes.append({key: at for at, key in enumerate(keywords.get(kind, name, translated=False))})
    tokens, step = re.findall(r'"[^"]*"|[^\s,;"]+', data), len(stub) + width
    if len(tokens) % step:
        raise cut_short(file, "its last row is not whole")
    found: dict[int, str] = {}
    for start in range(0, len(tokens), step):
        row = 0
        for key, index, size in zip(tokens[start : start + len(stub)], indexes, sizes, strict=False):
            if (at := index.get(key.strip('" '))) is None:
                raise InputError(file.name, f"the key {key[:40]} is not among its values", "Download it again.")
            row = row * size + at
        found.update(enumerate(tokens[start + len(stub) : start + step], row * width))
    absent = math.prod(sizes) - len(found)
    # Only counts are filled in, and only where the closing semicolon shows that no row was lost.
    if (
        0 < absent <= _MOST_ZEROS
        and data.rstrip().endswith(";")
        and not re.search(r"\d\.\d*[1-9]", " ".join(found.values()))
    ):
        file.note(f"PC-Axis leaves out rows of zeros: {absent // width:,} were filled in.")
        return np.arange(absent + len(found)), [found.get(at, "0") for at in range(absent + len(found))]
    if absent:
        file.note(f"{absent // width:,} combinations of {', '.join(stub)} have no row, and are taken as unknown.")
    return np.array(list(found), np.int64), list(found.values())


def _value(cell: str) -> str:
    """One to seven dots are the kinds of missing value. A number's decimal mark is the point."""
    cell = cell.strip('" ')
    return ".." if not cell.strip(".") else Typed(cell) if cell[-1].isdigit() else cell


def _units(keywords: _Keywords, terms: dict[str, Column[Term]], roles: dict[str, Role], size: int) -> Column[Term]:
    """Each content may have its own."""
    contents = next((terms[name] for name, role in roles.items() if role == "measure"), Column.constant(Term(), size))
    units = contents.map(lambda content: "".join(keywords.get("UNITS", content.label) or keywords.get("UNITS")))
    return units.map(lambda unit: Term(unit, unit))
