"""The Human Mortality Database's published tables: as text with a title, or as R's HMDHFDplus saves them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from firstyear.loaders.files import InputFile, tabular, text
from firstyear.loaders.files.inputs import remembered
from firstyear.loaders.labels.ages import INFANT
from firstyear.loaders.labels.numbers import Numbers
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import Observation
from firstyear.loaders.publishers.hmd.keys import period_of, place_of, population_in_name
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables.downloads import is_users
from firstyear.warehouse.errors import InputError

_SEXES = ("female", "male", "total")
_TITLE = re.compile(
    r"(?P<place>.*?)\W*\b"
    r"(?P<table>(?:Births|Deaths|Exposures?|Death rates|Population size|Life tables?|Life expectancy)"
    r"\b.*?)[\s,;\"]*Last modified",
    re.IGNORECASE,
)
# The tables that are read: the measure, by the title and the columns before the sexes.
_TABLES = (
    ("births", r"births( \(.*\))?", ["year"]),
    ("infant deaths", r"deaths \(lexis triangles?\)", ["year", "age", "cohort"]),
    ("infant deaths", r"deaths \((period )?[15]x\d+\)", ["year", "age"]),
    ("population", r"exposures?( to risk)? \(period [15]x\d+\)", ["year", "age"]),
)
_WHY_NOT = {
    "cohort": "its years are years of birth",
    "population size": "it counts people on 1 January, not at mid-year",
    "death rates": "its rates are per person-year, not per birth",
}
_TAKEN = {"births": "live births", "infant deaths": "deaths at age 0", "population": "the population under one year"}
_AGAIN = "Download it again."


class Layout(NamedTuple):
    place: str  # Empty where the file names none.
    title: str
    header_row: int
    columns: list[str]
    measure: str | None  # None for a table that is not read.


@remembered
def layout_of(file: InputFile) -> Layout | None:
    if tabular.is_workbook(file):
        lines = ["\t".join(row) for row in tabular.head_grid(file)[:10]]
    else:
        lines = text.head_text(file).split("\n", 10)[:10]
    title = None
    for number, line in enumerate(lines, 1):
        columns = re.findall(r"\w+", line[:400].lower())
        if title and "year" in columns:
            return Layout(
                title["place"].strip(" ,"), title["table"], number, columns, _measure(title["table"], columns)
            )
        if {"year", "age", "openinterval", *_SEXES} <= set(columns):
            return _saved_from_r(file, number, ["id"] * bool(re.match(r'(""|)[,;]', line)) + columns)
        title = title or _TITLE.match(" ".join(re.sub(r'[";|]', " ", line[:400]).split()))
    return None


def _saved_from_r(file: InputFile, header_row: int, columns: list[str]) -> Layout | None:
    """It has lost its title, and only its name tells deaths from exposures or death rates."""
    name, is_lexis = file.stem.lower(), "cohort" in columns
    if "expos" in name:
        title = "Exposure to risk (Lexis triangle)" if is_lexis else "Exposure to risk (period 1x1)"
    elif is_lexis or re.search("deaths(?!.?rate)", name):
        title = "Deaths (Lexis triangle)" if is_lexis else "Deaths (period 1x1)"
    else:
        return None
    return Layout(population_in_name(file), title, header_row, columns, _measure(title, columns))


def _measure(title: str, columns: list[str]) -> str | None:
    keys = sorted(column for column in columns if column not in ("popname", "openinterval") and not is_users(column))
    fits = (name for name, said, own in _TABLES if keys == sorted([*own, *_SEXES]) and re.fullmatch(said, title, re.I))
    return next(fits, None)


def refusal(file: InputFile, layout: Layout) -> InputError:
    reasons = (f": {reason}" for words, reason in _WHY_NOT.items() if words in layout.title.lower())
    why = next(reasons, f" with the columns {', '.join(layout.columns)}")
    remedy = "Load Births, Deaths_lexis, Deaths_1x1 or Exposures_1x1 instead."
    return InputError(file.name, f"the Human Mortality Database's table {layout.title!r} is not read{why}", remedy)


def observations(
    file: InputFile, options: Options, layout: Layout, skipped: Counter[str], findings: list[Finding]
) -> Iterator[Observation]:
    rows = list(_infant_rows(file, options, layout, skipped))
    numbers = Numbers(file, options, (row[sex] for _, row in rows for sex in _SEXES))
    is_saved, measure = "openinterval" in layout.columns, layout.measure or ""
    for number, row in rows:
        name = row.get("popname") or (options.place if is_saved else "") or layout.place or options.place
        if not name and not is_saved:
            raise InputError(file.name, "its title names no population", "Name it with --place.")
        place = place_of(name, is_code=is_saved or "popname" in row) if name else None
        if row["year"].endswith("-"):
            skipped["the territory before a change of borders"] += 1
            continue
        period = period_of(file, row["year"].removesuffix("+"), number)
        if changed := row["year"].endswith("+"):
            message = f"The territory changed in {period.label}. The figures are those for the new territory."
            findings.append(Finding("territorial_change", "note", message, place and place.place, period.label))
        born = period_of(file, row["cohort"], number) if "cohort" in row else None
        if born and period.start.year - born.start.year not in (0, 1):
            problem = f"an infant born in {born.label} cannot die in {period.label}"
            raise InputError(file.name, problem, _AGAIN, row=number)
        for sex in _SEXES:
            value = numbers.read(row[sex], number)
            value = value._replace(flag=value.flag or ("territory changed" if changed else None))
            yield Observation(measure, place, period, value, number, sex, INFANT if "deaths" in measure else None, born)
    split = " and year of birth" if "cohort" in layout.columns else ""
    file.note(f"Human Mortality Database, {layout.title}: {_TAKEN[measure]}, by sex{split}.")


def _rows(file: InputFile, options: Options, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """The rows under the header, whether spaces align them, as published, or a spreadsheet has split them."""
    if tabular.is_workbook(file):
        lines: Iterator[str] = (" ".join(row) for row in tabular.iter_rows(file, options))
    else:
        lines = text.lines(file, options)
    marks = '"'
    for number, line in enumerate(lines, 1):
        if number == layout.header_row:
            marks += "".join(mark for mark in ",;|" if mark in line)
        elif number > layout.header_row:
            if "," in marks and '"' in line:  # A comma inside quotation marks is part of a number.
                row = [cell.strip('"') for cell in re.findall(r'"[^"\s]+"|[^",\s]+', line)]
            else:
                for mark in marks:
                    line = line.replace(mark, " ")
                row = line.split()
            if row:
                yield number, row


def _infant_rows(
    file: InputFile, options: Options, layout: Layout, skipped: Counter[str]
) -> Iterator[tuple[int, dict[str, str]]]:
    columns, has_open_age, last = layout.columns, False, None
    if has_remarks := is_users(columns[-1]):  # They may be blank, or several words.
        columns = columns[:-1]
    age = columns.index("age") if "age" in columns else None
    for number, row in _rows(file, options, layout):
        row = row[: len(columns)] if has_remarks else row
        if len(row) != len(columns):
            problem = f"the row has {len(row)} values for {len(columns)} columns"
            remedy = "If the file was cut short, download it again."
            if len(row) > len(columns):
                remedy = "Load the file as it was downloaded."
            raise InputError(file.name, problem, remedy, row=number)
        last = number, row
        if age is None or row[age] in ("0", "0.0"):
            yield number, dict(zip(columns, row, strict=True))
        else:
            has_open_age = has_open_age or row[age].endswith("+")
            skipped["ages past the first birthday"] += 1
    if last is None:
        return
    number, row = last
    if age is not None and has_open_age and not row[age].endswith("+"):
        raise InputError(file.name, f"it was cut short: its last year stops at age {row[age]}", _AGAIN, row=number)
    cells = [row[columns.index(sex)] for sex in _SEXES]
    female, male, total = map(Numbers(file, options, cells).read, cells)
    if female.value and male.value and total.value is not None and total.value < (female.value + male.value) / 2:
        raise InputError(file.name, "it was cut short in the middle of its last number", _AGAIN, row=number)
