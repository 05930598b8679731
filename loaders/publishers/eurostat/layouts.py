"""Eurostat's layouts (TSV, JSON-stat, SDMX-CSV and the data browser's workbook) as one list of observations."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from firstyear.loaders.files import InputFile, tabular, text
from firstyear.loaders.files.typed import Typed
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.tables import sdmx
from firstyear.loaders.tables.downloads import cut_short, is_users, last_bytes, whole_rows, width_of
from firstyear.loaders.tables.sdmx import Term
from firstyear.warehouse.errors import InputError

_DIMENSIONS = {
    "time period": "time",
    "time frequency": "freq",
    "unit of measure": "unit",
    "unit measure": "unit",
    "demographic indicator": "indic_de",
    "age class": "age",
    "geopolitical entity reporting": "geo",
}
# As published, the dimensions come before the value. These count wherever their columns have been moved to.
_KNOWN_DIMENSIONS = {
    *_DIMENSIONS.values(),
    *("sex", "month", "agedef", "ord_brth", "isced11", "marsta", "citizen", "c_birth", "deg_urb", "icd10", "resid"),
}
_NOT_DIMENSIONS = ("DATAFLOW", "STRUCTURE", "ACTION", "LAST_UPDATE", "OBS", "CONF")
_AS_DOWNLOADED = "Load the file as it was downloaded."


class Observation(NamedTuple):
    dataset: str  # Empty where the layout does not say.
    terms: dict[str, Term]  # By Eurostat's names for its dimensions: geo, time, sex, age...
    value: str
    flags: str
    row: int | None


Layout = Callable[[InputFile, Options], Iterator[Observation]]


def layout_of(file: InputFile) -> Layout | None:
    start = text.head_text(file)
    if start.lstrip().startswith("{"):
        return _json_stat if re.search(r'"(ESTAT|Eurostat)"', start) else None
    head = tabular.head_grid(file)
    if any(_key_columns(row) for row in head[:10]):
        return _tsv
    concepts = sdmx.head_concepts(file)
    if "GEO" in concepts and any(cell.startswith("ESTAT:") for row in head for cell in row):
        return _sdmx_csv
    if {"GEO", "FREQ", "OBS_FLAG"} <= concepts.keys():
        return _sdmx_csv
    if any("[ESTAT]" in cell or cell == "Open in Data Browser" for row in head[:20] for cell in row[:4]):
        return _browser
    return None


def _dimension(name: str) -> str:
    words = plain(name)
    return _DIMENSIONS.get(words, words.replace(" ", "_"))


def _split(cell: str) -> tuple[str, str]:
    """A value and the flags that follow it: `6403 p`."""
    parts = re.fullmatch(r"(:|.*\d)\s*\(?([a-z]{0,4}\s?(?:[@|][A-Z])?)\)?", cell)
    return (parts[1], parts[2]) if parts and parts[2] else (cell, "")


def _key_columns(row: list[str]) -> range | None:
    """Where a TSV header has its `unit,geo\\time`, which a spreadsheet may have split at the commas."""
    for position, cell in enumerate(row):
        if re.fullmatch(r"[\w,;]+\\\w+", cell):
            first = position
            while first and re.fullmatch(r"[a-z][\w,;]*", row[first - 1]) and not is_users(row[first - 1]):
                first -= 1
            names = set(map(_dimension, re.split(r"[,;\\]", ",".join(row[first : position + 1]))))
            return range(first, position + 1) if {"geo", "time"} <= names else None
    return None


def _tsv(file: InputFile, options: Options) -> Iterator[Observation]:
    numbered = enumerate(tabular.iter_rows(file, options), 1)
    header, keys = next((row, keys) for _, row in numbered if (keys := _key_columns(row)))
    *down, across = map(_dimension, re.split(r"[,;\\]", ",".join(header[at] for at in keys)))
    others = [at for at, cell in enumerate(header) if cell and at not in keys]
    columns = [at for at in others if re.match(r"\d" if across == "time" else r"[A-Z\d_-]+(:|$)", header[at])]
    if not columns:
        raise InputError(file.name, f"no column is headed by a value of {across}", _AS_DOWNLOADED)
    if added := [header[at] for at in others if at not in columns]:
        file.note(f"Ignored columns: {', '.join(added)}.")
    number = None
    for number, row in whole_rows(file, header, numbered):
        codes = re.split("[,;]", ",".join(row[at] for at in keys))
        if not row[columns[-1]]:  # Eurostat writes a colon where it has no value.
            raise cut_short(file, f"the row has no value, and no colon, under {header[columns[-1]]}", number)
        if len(codes) != len(down):
            raise InputError(file.name, f"the row does not start with {', '.join(down)}", _AS_DOWNLOADED, row=number)
        terms = {name: sdmx.term(code.strip()) for name, code in zip(down, codes, strict=True)}
        for at in columns:
            yield Observation("", terms | {across: sdmx.term(str(header[at]))}, *_split(row[at]), number)
    # As published, a value is always followed by a space.
    if re.search(rb"[\d.]$", last_bytes(file)) and re.search(r"\d \n", text.head_text(file)):
        raise cut_short(file, "it ends in the middle of a number", number)


def _sdmx_csv(file: InputFile, options: Options) -> Iterator[Observation]:
    names: dict[str, str] = {}
    for row in sdmx.rows(file, options):
        names = names or {
            concept: _dimension(concept)
            for concept, positions in row.concepts.items()
            if _dimension(concept) in _KNOWN_DIMENSIONS
            or (positions < row.concepts["OBS_VALUE"] and not concept.startswith(_NOT_DIMENSIONS))
        }
        dataset = re.match(r"ESTAT:(\w+)", row.text("DATAFLOW") or row.text("STRUCTURE_ID"))
        flags = row.term("OBS_FLAG").code or row.term("OBS_STATUS").code
        if row.term("CONF_STATUS").code.lower() in ("c", "confidential"):
            flags += "@C"
        terms = {name: row.term(concept) for concept, name in names.items()}
        yield Observation(dataset[1] if dataset else "", terms, row.text("OBS_VALUE"), flags, row.number)


def _json_stat(file: InputFile, options: Options) -> Iterator[Observation]:
    try:
        cube = json.loads(text.decode(file, options))
    except json.JSONDecodeError as error:
        raise cut_short(file, "the JSON is incomplete or damaged", error.lineno) from None
    try:
        axes = {_dimension(name): _categories(cube["dimension"][name]["category"]) for name in cube["id"]}
        if [len(terms) for terms in axes.values()] != cube["size"]:
            raise ValueError
        values, flags = _by_position(cube["value"]), _by_position(cube.get("status", {}))
        if isinstance(cube.get("status"), str):
            flags = dict.fromkeys(values, cube["status"])
        extension = cube.get("extension", {})
        dataset = extension.get("id") or extension.get("datasetId") or ""
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError(file.name, "it is not a JSON-stat 2.0 dataset", "Download it as JSON-stat or TSV.") from None
    for position in sorted(values.keys() | flags.keys()):
        terms, rest = {}, position
        for name, categories in reversed(axes.items()):
            rest, index = divmod(rest, len(categories))
            terms[name] = categories[index]
        if rest:
            raise InputError(file.name, "it has more values than its dimensions have cells", _AS_DOWNLOADED)
        value = values.get(position)
        cell = ":" if value is None else value if isinstance(value, str) else Typed(value)
        yield Observation(dataset, terms, cell, (flags.get(position) or "").strip(": "), None)


def _categories(category: dict[str, Any]) -> list[Term]:
    labels = category.get("label", {})
    index = category.get("index", list(labels))
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return [Term(code, labels.get(code, code)) for code in codes]


def _by_position(values: Any) -> dict[int, Any]:
    if isinstance(values, dict):
        return {int(position): value for position, value in values.items()}
    return dict(enumerate(values)) if isinstance(values, list) else {}


def _browser(file: InputFile, options: Options) -> Iterator[Observation]:
    """Every sheet is one slice of the dataset. A sheet that was saved as CSV reads the same way."""
    sheets: list[str | None] = [*tabular.sheet_names(file)]
    found = False
    for sheet in sheets if sheets and not options.sheet else [options.sheet]:
        rows = tabular.read_grid(file, replace(options, sheet=sheet))
        if any("[ESTAT]" in cell for row in rows[:5] for cell in row[:2]):
            for observation in _sheet(file, rows):
                found = True
                yield observation
    if not found:
        raise InputError(file.name, "it has no sheet of Eurostat data", "Download the spreadsheet again, in English.")


def _sheet(file: InputFile, rows: list[list[str]]) -> Iterator[Observation]:
    """Above the table stand the dataset, the dimensions with one value, and then those that run across."""
    stubs = (at for at, row in enumerate(rows) if any(row) and all(map(_is_dimension, row[: width_of(row)])))
    if not (corner := next(stubs, 0)):
        raise InputError(file.name, "no table was found under Eurostat's heading", "Download it again, in English.")
    down, keys = rows[corner], width_of(rows[corner])
    top = corner
    while top and any(map(_is_dimension, rows[top - 1][:keys])):
        top -= 1
    dataset, fixed = "", {}
    for row in rows[:top]:
        said = [cell for cell in row if cell]
        if len(said) > 1 and said[0].startswith("Dataset"):
            dataset = "".join(re.findall(r"\[(\w+)[^\[]*\]$", said[1]))
        elif len(said) > 1 and not said[0].startswith(("Last ", "Data extracted")):
            fixed[_dimension(_bracketed(said[0]).code)] = Term(*said[1:]) if len(said) == 3 else _bracketed(said[-1])
    across = [next(filter(_is_dimension, row)) for row in rows[top:corner]]
    width = max((width_of(row) for row in rows[top:corner]), default=0)
    labels = _fill_across([[*row, *[""] * width][:width] for row in rows[top:corner]], keys)
    columns = {position: _terms(across, cells) for position, cells in labels.items()}

    for number, row in enumerate(rows[corner + 1 :], corner + 2):
        if not any(row[keys:]) and (not any(row) or row[0].startswith(("Special value", "Observation flags"))):
            return
        if len(row) < width:
            raise cut_short(file, "the row has too few cells", number)
        terms = fixed | _terms(down[:keys], row[:keys])
        for position, more in columns.items():
            value, flags = _split(row[position])
            if position + 1 not in columns and position + 1 < len(row):
                flags = flags or row[position + 1]
            yield Observation(dataset, terms | more, value, flags, number)


def _is_dimension(cell: str) -> bool:
    return re.fullmatch(r"TIME(_PERIOD)?|\w+ \((Codes|Labels)\)", cell) is not None


def _fill_across(headers: list[list[str]], keys: int) -> dict[int, list[str]]:
    """The headers of each column of values. A merged header counts for the columns to its right."""
    columns: dict[int, list[str]] = {}
    current = [""] * len(headers)
    for position, cells in enumerate(zip(*headers, strict=True)):
        if position >= keys and any(cells):
            current = columns[position] = [cell or before for cell, before in zip(cells, current, strict=True)]
    return columns


def _terms(names: list[str], cells: list[str]) -> dict[str, Term]:
    """`GEO (Codes)` and `GEO (Labels)` make one term."""
    parts: dict[str, list[str]] = {}
    for name, cell in zip(names, cells, strict=True):
        parts.setdefault(_dimension(name.partition(" (")[0]), []).append(str(cell))
    return {name: Term(found[0], found[-1]) for name, found in parts.items()}


def _bracketed(cell: str) -> Term:
    """`Males [M]`, or `[M] Males`."""
    if parts := re.fullmatch(r"(?P<label>.+) \[(?P<code>[\w-]+)\]", cell) or re.fullmatch(
        r"\[(?P<code>[\w-]+)\] (?P<label>.+)", cell
    ):
        return Term(parts["code"], parts["label"])
    return Term(str(cell), str(cell))
