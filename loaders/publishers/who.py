"""The WHO Mortality Database's raw files: deaths by cause, populations with live births, and the country codes."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from itertools import chain
from operator import itemgetter

from firstyear.loaders.files import InputFile, delimited, tabular, text
from firstyear.loaders.labels.ages import INFANT, Band
from firstyear.loaders.labels.numbers import Numbers
from firstyear.loaders.labels.periods import Period, parse_period
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.cells import Cells
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

NAME = "who"

_AREA = ("country", "admin1", "subdiv")
_BANDS = tuple(f"im_deaths{number}" for number in range(1, 5))
_COLUMNS = {
    "deaths": {*_AREA, "year", "sex", "list", "cause", "im_frmat", "deaths2", *_BANDS},
    "population": {*_AREA, "year", "sex", "pop2", "lb"},
}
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

_Row = dict[str, str]


def recognises(file: InputFile) -> bool:
    return _kind(file) is not None


def read(file: InputFile, options: Options) -> Reading | list[Reading]:
    kind = _kind(file)
    if kind is None:
        problem = "its header is not that of the WHO Mortality Database's deaths, pop or country_codes"
        raise InputError(file.name, problem, "Load the files as they were downloaded.")
    if kind == "codes":
        return []

    reading, cells = Reading(NAME), Cells(file.name)
    names = _country_names(file, options)
    unsummed: set[tuple[str, ...]] = set()
    rows = list(_rows(file, options, reading, unsummed))
    if not rows:
        problem = "it has no rows for all causes of death" if unsummed else "it has a header but no rows"
        raise InputError(file.name, problem, "Download it again, and load it whole.")
    areas = {_area(row) for _, row in rows} | {key[:3] for key in unsummed}
    if names is None:
        if not options.place or len({area[0] for area in areas}) > 1:
            remedy = "Name WHO's country_codes file in the same command, or for one country give --place."
            raise InputError(file.name, "its countries are WHO's own codes, and their list was not given", remedy)
        names = {rows[0][1]["country"]: options.place}
    places = {area: _place(area, names) for area in sorted(areas)}
    for code in sorted({area[0] for area in areas} - set(names)):
        message = f"Code {code} is not in country_codes. Download that file again, and load both again."
        reading.findings.append(Finding("unknown_country_code", "warning", message, f"WHO country {code}"))

    counts = ("deaths2", *_BANDS) if kind == "deaths" else ("pop2", "lb")
    numbers = Numbers(file, options, (row[column] for _, row in rows for column in counts))
    first_lists: dict[tuple[str, ...], str] = {}
    for number, row in rows:
        place, period, sex = str(places[_area(row)]["place"]), parse_period(row["year"]), _SEXES.get(row["sex"])
        if period is None or sex is None:
            problem = f"{row['year']!r} is not a year" if sex else f"the sex {row['sex']!r} is not 1, 2 or 9"
            raise InputError(file.name, problem, "Correct it, or download the file again.", row=number)
        if not row["country"].isdecimal():
            problem = f"{row['country'][:40]!r} is not one of WHO's country codes"
            raise InputError(file.name, problem, "Write it in digits alone, as in 4310.", row=number)
        if kind == "population":
            for add, column in ((cells.population, "pop2"), (cells.births, "lb")):
                value, flag, _ = numbers.read(row[column], number)
                if value is not None or sex != "unknown":
                    add(place, period, value, row=number, sex=sex, flag=flag)
        elif (first := first_lists.setdefault((place, period.label), row["list"])) != row["list"]:
            message = f"The year is tabulated under the cause lists {first} and {row['list']}. {first} was taken."
            reading.findings.append(Finding("two_cause_lists", "note", message, place, period.label))
            reading.skipped["the same year under a second cause list"] += 1
            continue
        else:
            for band, value, flag in _deaths(row, number, numbers, place, period, reading):
                if value is not None or sex != "unknown":
                    cells.deaths(place, period, value, band=band, row=number, sex=sex, flag=flag)
        reading.rows_kept += 1

    for *area, year, code in sorted(unsummed):
        message = f"Sex {code} has single causes but no row for all causes, so its deaths were left out."
        reading.findings.append(Finding("no_total", "warning", message, places[tuple(area)]["place"], year))
    reading.findings = list(dict.fromkeys(reading.findings))
    reading.tables = cells.tables() | {"place_names": from_rows("place_names", places.values())}
    reading.understood.append(
        "WHO Mortality Database: deaths from all causes at age 0 (Deaths2) and by infant age (IM_Deaths), by sex."
        if kind == "deaths"
        else "WHO Mortality Database: the population at age 0 (Pop2) and live births (Lb), by sex."
    )
    if any(area[1] or area[2] for area in areas):
        reading.understood.append("Rows with an Admin1 or SubDiv code are places of their own, not the country.")
    return reading


def _header(file: InputFile) -> tuple[int, list[str]]:
    """The number and the names of the first row with a Country column."""
    rows = enumerate(([cell.lower() for cell in row] for row in tabular.head_grid(file)[:10]), 1)
    return next(((number, row) for number, row in rows if "country" in row), (0, []))


def _kind(file: InputFile) -> str | None:
    number, header = _header(file)
    if list(filter(None, header)) == ["country", "name"]:
        first = tabular.head_grid(file)[number : number + 1]
        return "codes" if first and re.fullmatch(r"\d{4}", "".join(first[0][:1])) else None
    return next((kind for kind, columns in _COLUMNS.items() if columns <= set(header)), None)


def _country_names(file: InputFile, options: Options) -> dict[str, str] | None:
    lists = [sibling for sibling in file.siblings if _kind(sibling) == "codes"]
    rows = chain.from_iterable(tabular.iter_rows(sibling, options) for sibling in lists)
    return {row[0]: ", ".join(filter(None, row[1:])) for row in rows if any(row[1:])} if lists else None


def _split_rows(file: InputFile, options: Options) -> Iterator[list[str]]:
    """Rows with untrimmed cells. A file has millions of cells and no quotation marks, so a plain split does."""
    if not text.is_text(file):
        yield from tabular.iter_rows(file, options)
        return
    mark = delimited.separator(file)
    for line in text.lines(file, options):
        yield next(csv.reader([line], delimiter=mark, skipinitialspace=True)) if '"' in line else line.split(mark)


def _rows(
    file: InputFile, options: Options, reading: Reading, unsummed: set[tuple[str, ...]]
) -> Iterator[tuple[int, _Row]]:
    """The rows for all causes, as they stream by. `unsummed` is left with each area, year and sex that has none."""
    header_row, header = _header(file)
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
        reading.skipped["single causes of death"] = single


def _deaths(
    row: _Row, number: int, numbers: Numbers, place: str, period: Period, reading: Reading
) -> Iterator[tuple[Band, float | None, str | None]]:
    def note(message: str) -> None:
        reading.findings.append(Finding("infant_ages_unusable", "note", message, place, period.label))

    layout, total = row["im_frmat"].lstrip("0"), numbers.read(row["deaths2"], number)
    if layout == "8" and total.value is None:
        total = numbers.read(row[_BANDS[0]], number)
    yield INFANT, total.value, total.flag
    if layout not in _INFANT_FORMATS:
        note(f"IM_Frmat {row['im_frmat']} is not a known layout of infant ages, so only the total was taken.")
        return
    bands = zip(_INFANT_FORMATS[layout], _BANDS, strict=False)
    parts = [(band, numbers.read(row[column], number)) for band, column in bands if band]
    if parts and total.value and not any(part.value for _, part in parts):
        note("There are infant deaths, but none in any band of infant age, so only the total was taken.")
        return
    for band, part in parts:
        yield band, part.value, part.flag


def _area(row: _Row) -> tuple[str, ...]:
    return tuple(row[column] for column in _AREA)


def _place(area: tuple[str, ...], names: dict[str, str]) -> dict[str, str | None]:
    """A row of `place_names`."""
    code, *part = area
    written = names.get(code, f"WHO country {code}")
    name, whole = _PARTS.get(written, (written, None))
    if any(part):
        codes = ", ".join(
            f"{column} {value}" for column, value in zip(("Admin1", "SubDiv"), part, strict=True) if value
        )
        written, name, whole = f"{written} ({codes})", f"{name} ({codes})", name
    return {"place": name, "name_in_file": written, "region": whole, "kind": "subnational" if whole else None}
