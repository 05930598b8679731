"""Eurostat's layouts (TSV, JSON-stat, SDMX-CSV, the data browser's workbook, R's and Python's data frames).

Each gives a dataset with Eurostat's identifiers for its dimensions (geo, time, sex...) and its flags in `flags`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from firstyear.loaders.files import InputFile, tabular, text
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._mappings import meanings
from firstyear.loaders.tables import json_stat, sdmx_csv
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.dataset import Dataset, Term
from firstyear.loaders.tables.downloads import cut_short, is_users, last_bytes, whole_rows, width_of
from firstyear.warehouse.errors import InputError

_DATASET_IN_NAME = re.compile(r"(?<![a-z])(?:demo|hlth|proj|migr|cens)(?:_r|_cd)?_[a-z0-9]+|tps\d{5}|tgs\d{5}")
_FIRST_OF_JANUARY = re.compile(r"\d{4}([-/.]0?1){2}( 00:00:00)?|((0?1|Jan)[-/. ]){2}\d{4}")
_AS_DOWNLOADED = "Load the file as it was downloaded."


class _Cell(NamedTuple):
    terms: dict[str, Term]
    value: str
    flags: str
    row: int


def layout_of(file: InputFile) -> Callable[[InputFile, Options], Dataset] | None:
    start = text.head_text(file)
    if start.lstrip().startswith("{"):
        return _json_stat if re.search(r'"(ESTAT|Eurostat)"', start) and json_stat.recognises(file) else None
    head = tabular.head_grid(file)
    if any(_key_columns(row) for row in head[:10]):
        return _tsv
    concepts = sdmx_csv.head_concepts(file)
    if "GEO" in concepts and any(cell.startswith("ESTAT:") for row in head for cell in row):
        return _sdmx_csv
    if {"GEO", "FREQ", "OBS_FLAG"} <= concepts.keys():
        return _sdmx_csv
    if _frame_values(file):
        return _data_frame
    if any("[ESTAT]" in cell or cell == "Open in Data Browser" for row in head[:20] for cell in row[:4]):
        return _browser
    return None


def dataset_in_name(file: InputFile) -> str:
    return "".join(_DATASET_IN_NAME.findall(file.stem.lower())[:1])


def _dimension(name: str) -> str:
    words = plain(name)
    return meanings("eurostat_dimensions").get(words, words.replace(" ", "_"))


def _gathered(cells: Iterable[_Cell]) -> Dataset:
    found = list(cells)
    names = list({name: None for cell in found for name in cell.terms})
    terms = {name: Column.of(cell.terms.get(name) or Term() for cell in found) for name in names}
    terms["flags"] = Column.of(cell.flags for cell in found).map(Term)
    return Dataset(terms, names, Column.of(cell.value for cell in found), np.array([cell.row for cell in found]))


def _renamed(data: Dataset, flags: Column[str]) -> Dataset:
    """As published, the dimensions come before the value. The usual ones count wherever they have been moved to."""
    usual = meanings("eurostat_dimensions").values()
    kept = [name for name in data.terms if name in data.dimensions or _dimension(name) in usual]
    terms = {_dimension(name): data[name] for name in kept}
    names = {_dimension(name): data.names.get(name, name) for name in kept}
    return replace(data, names=names, terms=terms | {"flags": flags.map(Term)}, dimensions=list(terms))


def _split(cell: str) -> tuple[str, str]:
    """A value and the flags that follow it: `6403 p`."""
    parts = re.fullmatch(r"(:|.*\d)\s*\(?([a-z]{0,4}\s?(?:[@|][A-Z])?)\)?", cell)
    return (parts[1], parts[2]) if parts and parts[2] else (cell, "")


def _key_columns(row: list[str]) -> list[int] | None:
    """Where a TSV header has its `unit,geo\\time`, which a spreadsheet may have split at the commas."""
    for position, cell in enumerate(row):
        if re.fullmatch(r"[\w,;]+\\\w+", cell):
            first = position
            while first and re.fullmatch(r"[a-z][\w,;]*", row[first - 1]) and not is_users(row[first - 1]):
                first -= 1
            names = set(map(_dimension, re.split(r"[,;\\]", ",".join(row[first : position + 1]))))
            usual = meanings("eurostat_dimensions").values()
            moved = [at for at, name in enumerate(row) if not first <= at <= position and _dimension(name) in usual]
            names.update(_dimension(row[at]) for at in moved)
            return [*moved, *range(first, position + 1)] if {"geo", "time"} <= names else None
    return None


def _tsv(file: InputFile, options: Options) -> Dataset:
    return _gathered(_tsv_cells(file, options))


def _tsv_cells(file: InputFile, options: Options) -> Iterator[_Cell]:
    """Python's eurostat package keeps this layout, with blanks for colons and flags in columns of their own."""
    numbered = enumerate(tabular.iter_rows(file, options), 1)
    header, keys = next((row, keys) for _, row in numbered if (keys := _key_columns(row)))
    *down, across = map(_dimension, re.split(r"[,;\\]", ",".join(header[at] for at in keys)))
    flagged = {cell.removesuffix("_flag") + "_value": at for at, cell in enumerate(header) if cell.endswith("_flag")}
    others = [at for at, cell in enumerate(header) if cell and at not in keys and at not in flagged.values()]
    columns = [at for at in others if re.match(r"\d" if across == "time" else r"[A-Z\d_-]+(:|$)", header[at])]
    if not columns:
        raise InputError(file.name, f"no column is headed by a value of {across}", _AS_DOWNLOADED)
    if added := [header[at] for at in others if at not in columns]:
        file.note(f"Ignored columns: {', '.join(added)}.")
    labels = {at: sdmx_csv.term(header[at].removesuffix("_value")) for at in columns}
    number, row, has_blanks = 0, header, False
    for number, following in whole_rows(file, header, numbered):
        has_blanks, row = has_blanks or not all(row[at] for at in columns), following
        codes = re.split("[,;]", ",".join(row[at] for at in keys))
        if len(codes) != len(down):
            raise InputError(file.name, f"the row does not start with {', '.join(down)}", _AS_DOWNLOADED, row=number)
        terms = {name: sdmx_csv.term(code.strip()) for name, code in zip(down, codes, strict=True)}
        for at in columns:
            value, flags = _split(row[at])
            flags = row[flagged[header[at]]].strip(": ") if header[at] in flagged else flags
            yield _Cell(terms | {across: labels[at]}, value, flags, number)
    if len(keys) == 1 and not row[columns[-1]] and not has_blanks and not re.search(rb"^$|[\r\n]$", last_bytes(file)):
        raise cut_short(file, f"the row has no value, and no colon, under {header[columns[-1]]}", number)
    # As published, a value is always followed by a space.
    if re.search(rb"[\d.]$", last_bytes(file)) and re.search(r"\d \n", text.head_text(file)):
        raise cut_short(file, "it ends in the middle of a number", number)


def _sdmx_csv(file: InputFile, options: Options) -> Dataset:
    data = sdmx_csv.dataset(file, options)
    flow = data["DATAFLOW" if "DATAFLOW" in data.terms else "STRUCTURE_ID"].values[0]
    data.code = "".join(re.findall(r"^ESTAT:(\w+)", flow.code))
    flags = data["OBS_FLAG"].pair(data["OBS_STATUS"]).map(lambda pair: pair[0].code or pair[1].code)
    hidden = data["CONF_STATUS"].map(lambda status: "@C" if status.code.lower() in ("c", "confidential") else "")
    return _renamed(data, flags.pair(hidden).map("".join))


def _frame_values(file: InputFile) -> str | None:
    """The header of the values, in a long table from R's eurostat package or the like."""
    headers = ({cell.lower() for cell in row} for row in tabular.head_grid(file)[:10])
    names = next((names for names in headers if "geo" in names), set())
    is_eurostats = "indic_de" in names or {"unit", "values"} <= names or (dataset_in_name(file) and "unit" in names)
    if names.isdisjoint({"time", "time_period"}) or not is_eurostats:
        return None
    return next((name.upper() for name in ("values", "value", "obs_value") if name in names), None)


def _data_frame(file: InputFile, options: Options) -> Dataset:
    """R writes a year as its first day, and may put codes beside labels in `geo_code` and the like."""
    data = sdmx_csv.dataset(file, options, _frame_values(file) or "")
    for name in [name for name in data.terms if f"{name}_CODE" in data.terms]:
        both = data.terms.pop(f"{name}_CODE").pair(data[name])
        data.terms[name] = both.map(lambda pair: Term(pair[0].code, pair[1].label))
    days = [_FIRST_OF_JANUARY.fullmatch(time.code) for time in data["TIME_PERIOD"].values]
    if all(days) and all(freq.code in ("", "A", "Annual") for freq in data["FREQ"].values):
        data.terms["TIME_PERIOD"] = data["TIME_PERIOD"].map(
            lambda time: sdmx_csv.term(re.findall(r"\d{4}", time.code)[0])
        )
    else:
        data.terms["TIME_PERIOD"] = data["TIME_PERIOD"].map(
            lambda time: sdmx_csv.term(re.sub(r"(?<=\d{4}-\d\d)-01$", "", time.code))
        )
    flags = data.terms.pop("FLAGS", None) or data["OBS_FLAG"]
    return _renamed(data, flags.map(lambda flag: "" if flag.code == "NA" else flag.code))


def _json_stat(file: InputFile, options: Options) -> Dataset:
    data, *others = json_stat.datasets(file, options)
    if others:
        raise InputError(file.name, "it holds several of Eurostat's datasets", "Download them one by one.")
    return _renamed(data, data["OBS_STATUS"].map(lambda status: status.code.strip(": ")))


def _browser(file: InputFile, options: Options) -> Dataset:
    """Every sheet is one slice of the dataset. A sheet that was saved as CSV reads the same way."""
    sheets: list[str | None] = [*tabular.sheet_names(file)]
    cells, code = list[_Cell](), ""
    for sheet in sheets if sheets and not options.sheet else [options.sheet]:
        rows = tabular.read_grid(file, replace(options, sheet=sheet))
        if any("[ESTAT]" in cell for row in rows[:5] for cell in row[:2]):
            titles = (cell for row in rows[:10] if "".join(row).startswith("Dataset") for cell in row)
            code = code or "".join(found for title in titles for found in re.findall(r"\[(\w+)[^\[]*\]$", title))
            cells += _sheet(file, rows)
    if not cells:
        raise InputError(file.name, "it has no sheet of Eurostat data", "Download the spreadsheet again, in English.")
    return replace(_gathered(cells), code=code)


def _sheet(file: InputFile, rows: list[list[str]]) -> Iterator[_Cell]:
    """Above the table stand the dataset, the dimensions with one value, and then those that run across."""
    stubs = (at for at, row in enumerate(rows) if any(row) and all(map(_is_dimension, row[: width_of(row)])))
    if not (corner := next(stubs, 0)):
        raise InputError(file.name, "no table was found under Eurostat's heading", "Download it again, in English.")
    down, keys = rows[corner], width_of(rows[corner])
    top = corner
    while top and any(map(_is_dimension, rows[top - 1][:keys])):
        top -= 1
    fixed = {}
    for row in rows[:top]:
        said = [cell for cell in row if cell]
        if len(said) > 1 and not said[0].startswith(("Dataset", "Last ", "Data extracted")):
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
            yield _Cell(terms | more, value, flags, number)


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
