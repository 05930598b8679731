"""The Human Mortality Database's text tables: births, deaths and exposures, of one population or of all."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from firstyear.loaders.files import InputFile, tabular, text
from firstyear.loaders.labels.numbers import Numbers
from firstyear.loaders.labels.periods import Period, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.cells import Cells
from firstyear.loaders.tables.downloads import is_users
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

NAME = "hmd"

_SEXES = ("female", "male", "total")
_TITLE = re.compile(
    r"(?P<place>.*?)\W*\b"
    r"(?P<table>(?:Births|Deaths|Exposures?|Death rates|Population size|Life tables?|Life expectancy)"
    r"\b.*?)[\s,;\"]*Last modified",
    re.IGNORECASE,
)
# The tables that are read: the core table, by the title and the columns before the sexes.
_TABLES = (
    ("births", r"births( \(.*\))?", ["year"]),
    ("deaths", r"deaths \(lexis triangles?\)", ["year", "age", "cohort"]),
    ("deaths", r"deaths \((period )?[15]x\d+\)", ["year", "age"]),
    ("population", r"exposures?( to risk)? \(period [15]x\d+\)", ["year", "age"]),
)
_WHY_NOT = {
    "cohort": "its years are years of birth",
    "population size": "it counts people on 1 January, not at mid-year",
    "death rates": "its rates are per person-year, not per birth",
}
_AGAIN = "Download it again."


class _Population(NamedTuple):
    name: str
    kind: str
    iso_code: str | None
    region: str | None
    title: str  # How the titles of its own files name it.


# The codes that are not ISO's. A part comes before the whole whose title it shares.
_POPULATIONS = {
    "DEUTE": _Population("East Germany", "subnational", None, "Germany", "east germany|germany east"),
    "DEUTW": _Population("West Germany", "subnational", None, "Germany", "west germany|germany west"),
    "DEUTNP": _Population("Germany", "country", "DEU", None, "germany"),
    "FRACNP": _Population("France, civilian population", "subnational", None, "France", "france civilian.*"),
    "FRATNP": _Population("France", "country", "FRA", None, "france"),
    "GBRCENW": _Population(
        "England and Wales, civilian population", "subnational", None, "United Kingdom", "england.*wales civilian.*"
    ),
    "GBRTENW": _Population("England and Wales", "subnational", "GB-EAW", None, "england (and )?wales"),
    "GBR_NIR": _Population("Northern Ireland", "subnational", "GB-NIR", None, "northern ireland"),
    "GBR_SCO": _Population("Scotland", "subnational", "GB-SCT", None, "scotland"),
    "GBR_NP": _Population("United Kingdom", "country", "GBR", None, "united kingdom|u k"),
    "NZL_NM": _Population("New Zealand, non-Māori", "subnational", None, "New Zealand", "new zealand non maori.*"),
    "NZL_MA": _Population("New Zealand, Māori", "subnational", None, "New Zealand", "new zealand maori.*"),
    "NZL_NP": _Population("New Zealand", "country", "NZL", None, "new zealand"),
}


class _Layout(NamedTuple):
    place: str
    title: str
    header_row: int
    columns: list[str]
    table: str | None  # None for a table that is not read.


def recognises(file: InputFile) -> bool:
    return _layout(file) is not None


def read(file: InputFile, options: Options) -> Reading | list[Reading]:
    layout = _layout(file)
    if layout is None:
        problem = "it does not start with a Human Mortality Database title and header"
        raise InputError(file.name, problem, "Load it as it was downloaded, with its first three lines.")
    if layout.table is None:
        if any((other := _layout(sibling)) and other.table for sibling in file.siblings):
            return []
        reasons = (f": {reason}" for words, reason in _WHY_NOT.items() if words in layout.title.lower())
        why = next(reasons, f" with the columns {', '.join(layout.columns)}")
        remedy = "Load Births, Deaths_lexis, Deaths_1x1 or Exposures_1x1 instead."
        raise InputError(file.name, f"the Human Mortality Database's table {layout.title!r} is not read{why}", remedy)

    reading, cells = Reading(NAME), Cells(file.name)
    rows = list(_infant_rows(file, options, layout, reading))
    if not rows:
        raise InputError(file.name, "it has no rows for infants", "If it was cut short, download it again.")
    numbers = Numbers(file, options, (row[sex] for _, row in rows for sex in _SEXES))
    names = {row.get("popname", layout.place) for _, row in rows}
    places = {name: _place(file, name or options.place, is_code="popname" in layout.columns) for name in names}
    add = {"births": cells.births, "population": cells.population}
    for number, row in rows:
        place = str(places[row.get("popname", layout.place)]["place"])
        if row["year"].endswith("-"):
            reading.skipped["the territory before a change of borders"] += 1
            continue
        period = _period(file, row["year"].removesuffix("+"), number)
        if changed := row["year"].endswith("+"):
            message = f"The territory changed in {period.label}. The figures are those for the new territory."
            reading.findings.append(Finding("territorial_change", "note", message, place, period.label))
        born = _period(file, row["cohort"], number) if "cohort" in row else None
        if born and period.start.year - born.start.year not in (0, 1):
            problem = f"an infant born in {born.label} cannot die in {period.label}"
            raise InputError(file.name, problem, "Correct the row, or download the file again.", row=number)
        for sex in _SEXES:
            value, flag, _ = numbers.read(row[sex], number)
            flag = flag or ("territory changed" if changed else None)
            if layout.table == "deaths":
                cells.deaths(place, period, value, born=born, row=number, sex=sex, flag=flag)
            else:
                add[layout.table](place, period, value, row=number, sex=sex, flag=flag)
        reading.rows_kept += 1

    reading.findings = list(dict.fromkeys(reading.findings))
    reading.tables = cells.tables() | {"place_names": from_rows("place_names", [places[n] for n in sorted(names)])}
    taken = {"births": "live births", "deaths": "deaths at age 0", "population": "the population under one year"}
    split = " and year of birth" if "cohort" in layout.columns else ""
    reading.understood.append(f"Human Mortality Database, {layout.title}: {taken[layout.table]}, by sex{split}.")
    return reading


def _layout(file: InputFile) -> _Layout | None:
    if tabular.is_workbook(file):
        lines = ["\t".join(row) for row in tabular.head_grid(file)[:10]]
    else:
        lines = text.head_text(file).split("\n", 10)[:10]
    title = None
    for number, line in enumerate(lines, 1):
        columns = re.findall(r"\w+", line.lower())
        if title and "year" in columns:
            keys = sorted(column for column in columns if column != "popname" and not is_users(column))
            name = title["table"]
            fits = (
                table
                for table, said, own in _TABLES
                if keys == sorted([*own, *_SEXES]) and re.fullmatch(said, name, re.I)
            )
            return _Layout(title["place"].strip(" ,"), name, number, columns, next(fits, None))
        title = title or _TITLE.match(" ".join(re.sub(r'[";|]', " ", line[:400]).split()))
    return None


def _rows(file: InputFile, options: Options, layout: _Layout) -> Iterator[tuple[int, list[str]]]:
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
    file: InputFile, options: Options, layout: _Layout, reading: Reading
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
                remedy = "Remove any column that was added without a header."
            raise InputError(file.name, problem, remedy, row=number)
        last = number, row
        if age is None or row[age] == "0":
            yield number, dict(zip(columns, row, strict=True))
        else:
            has_open_age = has_open_age or row[age].endswith("+")
            reading.skipped["ages past the first birthday"] += 1
    if last is None:
        return
    number, row = last
    if age is not None and has_open_age and not row[age].endswith("+"):
        raise InputError(file.name, f"it was cut short: its last year stops at age {row[age]}", _AGAIN, row=number)
    cells = [row[columns.index(sex)] for sex in _SEXES]
    female, male, total = map(Numbers(file, options, cells).read, cells)
    if female.value and male.value and total.value is not None and total.value < (female.value + male.value) / 2:
        raise InputError(file.name, "it was cut short in the middle of its last number", _AGAIN, row=number)


def _period(file: InputFile, label: str, row: int) -> Period:
    period = parse_period(label, short_runs=True)
    if period is None or period.is_month:
        raise InputError(file.name, f"{label[:40]!r} is not a year", "Correct it, or download the file again.", row=row)
    return period


def _place(file: InputFile, written: str | None, *, is_code: bool) -> dict[str, str | None]:
    """A row of `place_names`, the same for a population's code and for its name in a title."""
    if not written:
        raise InputError(file.name, "its title names no population", "Name it with --place.")
    name = re.sub(r"^The |\W+(Total|National|Total National) Population$", "", written, flags=re.IGNORECASE)
    titled = (known for known in _POPULATIONS.values() if re.fullmatch(known.title, plain(name)))
    if known := _POPULATIONS.get(written) or next(titled, None):
        hints = {"place": known.name, "kind": known.kind, "iso_code": known.iso_code, "region": known.region}
    else:
        hints = {"place": name, "kind": "country" if is_code and len(name) == 3 else None}
    return hints | {"name_in_file": written}
