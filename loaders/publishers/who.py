"""The WHO Mortality Database's raw files: deaths by cause, populations with live births, country codes and notes."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from firstyear.loaders.files import InputFile, delimited, tabular, text
from firstyear.loaders.files.inputs import remembered
from firstyear.loaders.labels.ages import INFANT, Band
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import Observation, reading_of
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.cube import Area
from firstyear.warehouse.errors import InputError

NAME = "who"

_AREA = ("country", "admin1", "subdiv")
_BANDS = tuple(f"im_deaths{number}" for number in range(1, 5))
_COLUMNS = {
    "deaths": {*_AREA, "year", "sex", "list", "cause", "im_frmat", "deaths2", *_BANDS},
    "population": {*_AREA, "year", "sex", "pop2", "lb"},
}
_LISTS = {("country", "name"): "codes", ("country", "year", "note"): "notes"}
_SEXES = {"1": "male", "2": "female", "9": "unknown"}
# The code for all causes depends on the list: in ICD-10, A000 is cholera and B00 is herpes. Other lists have AAA.
_ALL_CAUSES = {
    **{"07A": "A000", "07B": "B000", "08A": "A000", "08B": "B000"},
    **{"09A": "B00", "09B": "B00", "09N": "B00", "09C": "C001", "101": "1000", "UE1": "CH00"},
}
_LATE = (Band("7-27 days", 7.0, 28.0), Band("28-364 days", 28.0, 365.0))
# What IM_Deaths1 to IM_Deaths4 hold, by IM_Frmat.
_INFANT_FORMATS: dict[str, tuple[Band | None, ...]] = {
    "1": (Band("0 days", 0.0, 1.0), Band("1-6 days", 1.0, 7.0), *_LATE),
    "2": (Band("0-6 days", 0.0, 7.0), None, *_LATE),
    "8": (),  # The whole year, which Deaths2 has too.
    "9": (),
    "": (),
}
# Names that other publishers write otherwise, with the country that each is now part of.
_PARTS = {
    "Germany, Former Democratic Republic": ("East Germany", "Germany"),
    "Germany, Former Federal Republic": ("West Germany", "Germany"),
    "Germany, West Berlin": ("West Berlin", "Germany"),
}

_PARTIAL = re.compile(r"exclud|\bonly\b|controlled area|selected|sample", re.IGNORECASE)
_NOTE_SHEET_ROWS = 60

_Row = dict[str, str]


def recognises(file: InputFile) -> bool:
    return _kind(file) is not None


def read(file: InputFile, options: Options) -> Reading | list[Reading]:
    kind = _kind(file)
    if kind is None:
        problem = "its header is not that of the WHO Mortality Database's deaths, pop, country_codes or notes"
        raise InputError(file.name, problem, "Load the files as they were downloaded.")
    if kind not in _COLUMNS:
        return []

    skipped, findings, unsummed = Counter[str](), list[Finding](), set[tuple[str, ...]]()
    rows = list(_rows(file, replace(options, sheet=_header(file).sheet), skipped, unsummed))
    if not rows:
        problem = "it has no rows for all causes of death" if unsummed else "it has a header but no rows"
        raise InputError(file.name, problem, "Download it again, and load it whole.")
    places = _places(file, options, {_area(row) for _, row in rows} | {key[:3] for key in unsummed}, findings)
    counts = ("deaths2", *_BANDS) if kind == "deaths" else ("pop2", "lb")
    numbers = Numbers(file, options, (row[column] for _, row in rows for column in counts))
    first_lists: dict[tuple[Area, str], str] = {}
    observations = []
    for number, row in rows:
        place, period, sex = places[_area(row)], parse_period(row["year"]), _SEXES.get(row["sex"])
        if period is None or sex is None:
            problem = f"{row['year']!r} is not a year" if sex else f"the sex {row['sex']!r} is not 1, 2 or 9"
            raise InputError(file.name, problem, "Download the file again.", row=number)
        if not row["country"].isdecimal():
            problem = f"{row['country'][:40]!r} is not one of WHO's country codes"
            raise InputError(file.name, problem, "Load the file as it was downloaded.", row=number)
        cell = Observation("infant deaths", place, period, Number(None), number, sex)
        if kind == "population":
            columns = {"population": "pop2", "births": "lb"}
            found = [cell._replace(measure=key, value=numbers.read(row[at], number)) for key, at in columns.items()]
        elif (first := first_lists.setdefault((place, period.label), row["list"])) != row["list"]:
            message = f"The year is tabulated under the cause lists {first} and {row['list']}. {first} was taken."
            findings.append(Finding("two_cause_lists", "note", message, place.place, period.label))
            skipped["the same year under a second cause list"] += 1
            continue
        else:
            deaths, doubt = _deaths(row, number, numbers)
            found = [cell._replace(age=band, value=value) for band, value in deaths]
            findings += [Finding("infant_ages_unusable", "note", doubt, place.place, period.label)] if doubt else []
        observations += [each for each in found if each.value.value is not None or sex != "unknown"]

    for *area, year, code in sorted(unsummed):
        message = f"Sex {code} has single causes but no row for all causes, so its deaths were left out."
        findings.append(Finding("no_total", "warning", message, places[tuple(area)].place, year))
    if kind == "deaths":
        findings += _notes(file, options, {(_area(row), row["year"]) for _, row in rows}, places)
    reading = reading_of(file, options.where, NAME, observations, skipped)
    reading.findings += dict.fromkeys(findings)
    reading.understood.append(
        "WHO Mortality Database: deaths from all causes at age 0 (Deaths2) and by infant age (IM_Deaths), by sex."
        if kind == "deaths"
        else "WHO Mortality Database: the population at age 0 (Pop2) and live births (Lb), by sex."
    )
    if any(area[1] or area[2] for area in places):
        reading.understood.append("Rows with an Admin1 or SubDiv code are places of their own, not the country.")
    return reading


class _Header(NamedTuple):
    sheet: str | None = None
    number: int = 0
    names: tuple[str, ...] = ()


@remembered
def _header(file: InputFile) -> _Header:
    """The first row with a Country column. In WHO's workbooks a sheet of remarks may come first."""
    head = tabular.head_grid(file)
    are_remarks = len(head) < _NOTE_SHEET_ROWS and all(sum(map(bool, row)) <= 2 for row in head)
    sheets = tabular.sheet_names(file) if head and are_remarks else []
    for sheet in (None, *(sheets[1:] if len(sheets) <= 3 else ())):
        for number, row in enumerate(tabular.head_grid(file, sheet)[:10], 1):
            if "country" in (names := tuple(cell.lower() for cell in row)):
                return _Header(sheet, number, names)
    return _Header()


def _kind(file: InputFile) -> str | None:
    sheet, number, header = _header(file)
    if kind := _LISTS.get(tuple(filter(None, header))):
        first = tabular.head_grid(file, sheet)[number : number + 1]
        return kind if first and re.fullmatch(r"\d{4}", "".join(first[0][:1])) else None
    return next((kind for kind, columns in _COLUMNS.items() if columns <= set(header)), None)


def _listed(file: InputFile, options: Options, kind: str) -> list[list[str]]:
    """The rows of the country codes or the notes that came in the same command."""
    lists = (sibling for sibling in file.siblings if _kind(sibling) == kind)
    rows = chain.from_iterable(tabular.iter_rows(sibling, replace(options, sheet=None)) for sibling in lists)
    return [row for row in rows if any(row[1:]) and row[0].isdecimal()]


def _places(
    file: InputFile, options: Options, areas: set[tuple[str, ...]], findings: list[Finding]
) -> dict[tuple[str, ...], Area]:
    codes = {area[0] for area in areas}
    names = {row[0]: ", ".join(filter(None, row[1:])) for row in _listed(file, options, "codes")}
    if not names:
        if not options.place or len(codes) > 1:
            remedy = "Name WHO's country_codes file in the same command, or for one country give --place."
            raise InputError(file.name, "its countries are WHO's own codes, and their list was not given", remedy)
        names = dict.fromkeys(codes, options.place)
    for code in sorted(codes - set(names)):
        message = f"Code {code} is not in country_codes. Download that file again, and load both again."
        findings.append(Finding("unknown_country_code", "warning", message, f"WHO country {code}"))
    return {area: _place(area, names) for area in sorted(areas)}


def _notes(
    file: InputFile, options: Options, years: set[tuple[tuple[str, ...], str]], places: dict[tuple[str, ...], Area]
) -> Iterator[Finding]:
    """WHO's note on each country's year. One that starts `As from` holds until the next."""
    notes = {(code, year): ", ".join(filter(None, words)) for code, year, *words in _listed(file, options, "notes")}
    for area, year in sorted(years) if notes else ():
        since = max((noted for code, noted in notes if code == area[0] and noted <= year), default="")
        note = notes.get((area[0], since), "")
        if note and (since == year or note.lower().startswith("as from")):
            rule, severity = (
                ("partial_coverage", "warning") if _PARTIAL.search(note) else ("publisher_footnote", "note")
            )
            yield Finding(rule, severity, f"WHO's note: {note.rstrip('.')}.", places[area].place, year)


def _split_rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    """Rows with untrimmed cells. A file has millions of cells and no quotation marks, so a plain split does."""
    if not text.is_text(file):
        yield from tabular.iter_rows(file, options)
        return
    mark = delimited.separator(file)
    for line in text.lines(file, options):
        yield next(csv.reader([line], delimiter=mark, skipinitialspace=True)) if '"' in line else line.split(mark)


def _rows(
    file: InputFile, options: Options, skipped: Counter[str], unsummed: set[tuple[str, ...]]
) -> Iterator[tuple[int, _Row]]:
    """The rows for all causes, as they stream by. `unsummed` is left with each area, year and sex that has none."""
    _, header_row, header = _header(file)
    key_of: Callable[[list[str]], tuple[str, ...]] = itemgetter(*map(header.index, (*_AREA, "year", "sex")))
    by_cause = "cause" in header
    listing, cause = (header.index("list"), header.index("cause")) if by_cause else (0, 0)
    needed = _COLUMNS["deaths" if by_cause else "population"]
    width = max(map(header.index, needed)) + 1
    seen, summed, single = set(), set(), 0
    for number, row in enumerate(_split_rows(file, options), 1):
        if number <= header_row:
            continue
        if not width <= len(row) <= len(header) and (len(row) < width or "".join(row[len(header) :]).strip()):
            if not "".join(row).strip():
                continue
            problem = f"the row has {len(row)} values for {len(header)} columns"
            raise InputError(file.name, problem, "If the file was cut short, download it again.", row=number)
        if not row[0].strip() and not "".join(row).strip():
            continue
        if by_cause and row[cause].strip().upper() not in ("AAA", _ALL_CAUSES.get(row[listing].strip().upper())):
            seen.add(key_of(row))
            single += 1
            continue
        summed.add(key_of(row))
        cells = zip(header, row, strict=False)
        yield number, {name: cell if cell == cell.strip() else cell.strip() for name, cell in cells if name in needed}
    unsummed.update(tuple(map(str.strip, key)) for key in seen - summed)
    if single:
        skipped["single causes of death"] = single


def _deaths(row: _Row, number: int, numbers: Numbers) -> tuple[list[tuple[Band, Number]], str]:
    """The total and its bands of age, or the total and why it stands alone."""
    layout, total = row["im_frmat"].lstrip("0"), numbers.read(row["deaths2"], number)
    if layout == "8" and total.value is None:
        total = numbers.read(row[_BANDS[0]], number)
    whole = [(INFANT, total)]
    if layout not in _INFANT_FORMATS:
        return whole, f"IM_Frmat {row['im_frmat']} is not a known layout of infant ages, so only the total was taken."
    bands = zip(_INFANT_FORMATS[layout], _BANDS, strict=False)
    parts = [(band, numbers.read(row[column], number)) for band, column in bands if band]
    if parts and total.value and not any(part.value for _, part in parts):
        return whole, "There are infant deaths, but none in any band of infant age, so only the total was taken."
    return whole + parts, ""


def _area(row: _Row) -> tuple[str, ...]:
    return tuple(row[column] for column in _AREA)


def _place(area: tuple[str, ...], names: dict[str, str]) -> Area:
    code, *part = area
    written = names.get(code, f"WHO country {code}")
    name, whole = _PARTS.get(written, (written, None))
    if any(part):
        codes = ", ".join(
            f"{column} {value}" for column, value in zip(("Admin1", "SubDiv"), part, strict=True) if value
        )
        written, name, whole = f"{written} ({codes})", f"{name} ({codes})", name
    return Area(name, written, region=whole, kind="subnational" if whole else None)
