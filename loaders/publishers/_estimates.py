"""What the child mortality tables of UN IGME, UNICEF and the World Bank have in common."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.periods import Period, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import by_code, by_name
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import sdmx
from firstyear.loaders.tables.cells import Cells
from firstyear.loaders.tables.downloads import open_ending
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

# Left out: deaths, which are modelled and not counted, and the rate at 1-11 months, which is not per 1,000 births.
_CODES = {"MRM0": "nmr", "MRY0": "imr", "MRY1T4": "cmr", "MRY0T4": "u5mr"}
_LABELS = {
    "neonatal mortality rate": "nmr",
    "infant mortality rate": "imr",
    "child mortality rate age 1 4": "cmr",
    "child mortality rate aged 1 4 years": "cmr",
    "mortality rate age 1 4": "cmr",
    "under five mortality rate": "u5mr",
    "under 5 mortality rate": "u5mr",
}
# Any other concept that comes before the value is a breakdown, and makes a subgroup.
_NOT_BREAKDOWNS = re.compile(
    r"DATAFLOW|STRUCTURE.*|ACTION|FREQ.*|REF_.*|REGIONAL_GROUP|INDICATOR|SEX|SERIES_.*|TIME_.*|DATA_SOURCE|UNIT_.*"
    r"|OBS_.*|.*NOTES?|.*_BOUND|STD_ERR|INTERVAL|AGE_GROUP_OF_WOMEN|DEFINITION|STATUS|CONNECTION|(DEATH_)?CATEGORY"
)
_VALUES = ("OBS_VALUE", "LOWER_BOUND", "UPPER_BOUND")


def indicator_of(value: sdmx.Term) -> str | None:
    return _CODES.get(value.code.removeprefix("CME_")) or _LABELS.get(plain(value.label))


def read_rate(file: InputFile, numbers: Numbers, cell: str, row: int | None) -> Number:
    """These publishers print at least one decimal, which a spreadsheet drops from 3.0."""
    number = numbers.read(cell, row, "rate")
    if number.value is not None and number.value > 1000:
        remedy = "A spreadsheet may have dropped its decimal mark. Load the file as it was downloaded."
        raise InputError(file.name, f"{cell!r} is not a rate per 1,000", remedy, row=row)
    return number._replace(step=min(number.step or 0.1, 0.1))


def no_rates(file: InputFile, skipped: Counter[str]) -> InputError:
    problem = f"it has no neonatal, infant, child or under-five mortality rate ({'; '.join(list(skipped)[:3])})"
    return InputError(file.name, problem, "Download one of those indicators.")


class Estimates:
    """The mortality rates of an SDMX-CSV file, to be dealt out among sources."""

    def __init__(self, file: InputFile, options: Options) -> None:
        self.file, self.skipped = file, Counter[str]()
        self.rows: list[sdmx.Row] = []
        indicators: dict[sdmx.Term, str | None] = {}
        for row in sdmx.rows(file, options):
            if (said := row.term("INDICATOR")) not in indicators:
                indicators[said] = indicator_of(said)
            if indicators[said] is None:
                self.skipped[f"other indicator: {said.label}"] += 1
            elif row.text("OBS_VALUE") in ("", "NaN", "NA"):
                self.skipped["no value"] += 1
            else:
                self.rows.append(row)
        if not self.rows:
            raise no_rates(file, self.skipped)
        self._indicators = indicators
        self._numbers = Numbers(file, options, (row.text(concept) for row in self.rows for concept in _VALUES))
        concepts = self.rows[0].concepts
        self._breakdowns = [
            concept
            for concept, positions in concepts.items()
            if concept in ("WEALTH_QUINTILE", "RESIDENCE")
            or (positions < concepts["OBS_VALUE"] and not _NOT_BREAKDOWNS.fullmatch(concept))
        ]
        self._places: dict[tuple[sdmx.Term, str], dict[str, str]] = {}

    def key(self, row: sdmx.Row) -> tuple[Any, ...]:
        """The row's place, period, indicator, sex and subgroup."""
        groups = [
            f"{concept.replace('_', ' ').capitalize()}: {value.label}"
            for concept in self._breakdowns
            if not (value := row.term(concept)).is_total
        ]
        sex = sdmx.sex_of(self.file, row.term("SEX"), row.number)
        return self._place(row)["place"], self._period(row), self._indicators[row.term("INDICATOR")], sex, *groups

    def reading(
        self,
        source: str,
        rows: list[sdmx.Row],
        *,
        series: Callable[[sdmx.Row], str] = lambda row: "",
        flags: Callable[[sdmx.Row], list[str]] = lambda row: [],
        interval: str = "90% uncertainty interval",
    ) -> Reading:
        """`series` gives a row's part of the subgroup, and `flags` what to say about it."""
        cells = Cells(self.file.name)
        for row in rows:
            unit = row.term("UNIT_MEASURE")
            if unit.code and not re.search(r"(?<!\d)1[,. ]?000(?![,. ]?\d{3}|\d)", f"{unit.code} {unit.label}"):
                problem = f"the unit {unit.label!r} is not deaths per 1,000"
                raise InputError(self.file.name, problem, "Load the file as it was downloaded.", row=row.number)
            place, period, indicator, sex, *groups = self.key(row)
            rate, low, high = (read_rate(self.file, self._numbers, row.text(name), row.number) for name in _VALUES)
            said = [*flags(row), interval if low.value is not None or high.value is not None else ""]
            cells.rate(
                place,
                period,
                rate.value,
                of=indicator,
                row=row.number,
                sex=sex,
                subgroup="; ".join(filter(None, (series(row), *groups))) or "all",
                rate_low=low.value,
                rate_high=high.value,
                rate_step=rate.step,
                flag="; ".join(filter(None, said)) or None,
            )
        places = {place["place"]: place for place in map(self._place, rows)}
        tables = cells.tables() | {"place_names": from_rows("place_names", places.values())}
        taken = sorted({self._indicators[row.term("INDICATOR")] or "" for row in rows})
        return Reading(source, tables, [f"Published rates: {', '.join(taken)}."], rows_kept=len(rows))

    def finish(self, readings: list[Reading]) -> list[Reading]:
        """Put what concerns the whole file in its first reading."""
        readings[0].skipped = self.skipped
        readings[0].findings += open_ending(self.file)
        return readings

    def _period(self, row: sdmx.Row) -> Period:
        """The year in which the reference date lies: 2015 for 2015.5 or 2015-06."""
        written = row.text("REF_DATE") or row.text("TIME_PERIOD")
        dated = re.fullmatch(r"(\d{4})(?:[.,]\d+|(?:-\d\d){1,2})?", written)
        period = parse_period(dated[1] if dated else written)
        if period is None:
            remedy = "A spreadsheet may have turned it into a date. Load the file as it was downloaded."
            raise InputError(self.file.name, f"{written!r} is not a year or a reference date", remedy, row=row.number)
        return Period.year(period.start.year) if period.is_month else period

    def _place(self, row: sdmx.Row) -> dict[str, str]:
        key = row.term("REF_AREA"), row.term("REGIONAL_GROUP").label
        if key not in self._places:
            if not key[0].code:
                raise InputError(self.file.name, "the row names no place", "Download it again.", row=row.number)
            self._places[key] = {"name_in_file": key[0].label, **_place(*key)}
        return self._places[key]


def _place(area: sdmx.Term, group: str) -> dict[str, str]:
    known = by_code(area.code) or by_name(area.label)
    if known and known.iso_code and "_" not in area.code and not (group and area.label == "Micronesia"):
        return {"place": area.label, "iso_code": known.iso_code}
    if plain(area.label) == "world" and not group:
        return {"place": "World", "kind": "aggregate"}
    # The agencies draw regions of one name differently, and a file may hold them all.
    qualifier = area.code if area.code != area.label else group
    name = f"{area.label} ({qualifier})" if qualifier else area.label
    if (country := by_code(area.code[:3])) and re.match(r"[A-Z]{3}[-_\d]", area.code):
        return {"place": name, "kind": "subnational", "region": country.name}
    return {"place": name, "kind": "aggregate"} if group or "_" in area.code else {"place": name}
