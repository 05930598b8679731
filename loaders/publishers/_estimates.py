"""What the child mortality tables of UN IGME, UNICEF and the World Bank have in common."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.periods import Period, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import by_code, by_name
from firstyear.loaders.publishers._mappings import meanings
from firstyear.loaders.publishers._observations import Observation, Part, flagged, reading_of
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import sdmx_csv
from firstyear.loaders.tables.cube import Area
from firstyear.loaders.tables.dataset import Dataset, Term
from firstyear.loaders.tables.downloads import open_ending
from firstyear.warehouse.errors import InputError

# Any other concept that comes before the value is a breakdown, and makes a subgroup.
_NOT_BREAKDOWNS = re.compile(
    r"DATAFLOW|STRUCTURE.*|ACTION|FREQ.*|REF_.*|REGIONAL_GROUP|INDICATOR|SEX|SERIES_.*|TIME_.*|DATA_SOURCE|UNIT_.*"
    r"|OBS_.*|.*NOTES?|.*_BOUND|STD_ERR|INTERVAL|AGE_GROUP_OF_WOMEN|DEFINITION|STATUS|CONNECTION|(DEATH_)?CATEGORY"
)
_BOUNDS = ("LOWER_BOUND", "UPPER_BOUND")


class Row(NamedTuple):
    data: Dataset
    position: int

    def term(self, concept: str) -> Term:
        return self.data.terms[concept].at(self.position) if concept in self.data.terms else Term()

    def text(self, concept: str) -> str:
        return self.term(concept).code

    @property
    def number(self) -> int | None:
        return None if self.data.rows is None else int(self.data.rows[self.position])

    @property
    def measure(self) -> str:
        return measure_of(self.term("INDICATOR"))


@cache
def measure_of(indicator: Term) -> str:
    """Empty for an indicator that is not read."""
    known = meanings("igme_indicators")
    return known.get(plain(indicator.code.removeprefix("CME_"))) or known.get(plain(indicator.label), "")


def read_rate(file: InputFile, numbers: Numbers, cell: str, row: int | None) -> Number:
    """These publishers print at least one decimal, which a spreadsheet drops from 3.0."""
    number = numbers.read(cell, row, "rate")
    if number.value is not None and number.value > 1000:
        remedy = "A spreadsheet may have dropped its decimal mark. Load the file as it was downloaded."
        raise InputError(file.name, f"{cell!r} is not a rate per 1,000", remedy, row=row)
    return number._replace(step=min(number.step or 0.1, 0.1))


def no_rates(file: InputFile, skipped: Counter[str]) -> InputError:
    problem = f"it has no neonatal, infant, child, under-five or stillbirth rate ({'; '.join(list(skipped)[:3])})"
    return InputError(file.name, problem, "Download one of those indicators.")


class Estimates:
    """The mortality rates of an SDMX-CSV file, to be dealt out among sources."""

    def __init__(self, file: InputFile, options: Options) -> None:
        data = sdmx_csv.dataset(file, options).chosen(file, options)
        self._file, self.skipped = file, data.skipped
        reasons = data["INDICATOR"].pair(data.values.map(lambda value: value in ("", "NaN", "NA"))).map(_why_not)
        self.skipped.update(dict(zip(reasons.values, np.bincount(reasons.codes).tolist(), strict=True)))
        if not self.skipped.pop("", 0):
            raise no_rates(file, self.skipped)
        data = data.take(reasons.where(lambda reason: not reason))
        self.rows = [Row(data, position) for position in range(len(data))]
        bounds = (term.code for concept in _BOUNDS for term in data[concept].values)
        self._numbers = Numbers(file, options, (*data.values.values, *bounds))
        self._breakdowns = [
            concept
            for concept in data.terms
            if concept in ("WEALTH_QUINTILE", "RESIDENCE")
            or (concept in data.dimensions and not _NOT_BREAKDOWNS.fullmatch(concept))
        ]

    def key(self, row: Row) -> tuple[Any, ...]:
        """The row's measure, place, period, sex and parts of a subgroup."""
        if not row.text("REF_AREA"):
            raise InputError(self._file.name, "the row names no place", "Download it again.", row=row.number)
        place = _place(row.term("REF_AREA"), row.term("REGIONAL_GROUP").label)
        parts = tuple(
            Part(_name(each), row.term(each).label) for each in self._breakdowns if not row.term(each).is_total
        )
        return row.measure, place, self._period(row), sdmx_csv.sex_of(self._file, row.term("SEX")), parts

    def reading(
        self,
        source: str,
        rows: list[Row],
        *,
        series: Callable[[Row], str] = lambda row: "",
        flags: Callable[[Row], list[str]] = lambda row: [],
        interval: str = "90% uncertainty interval",
    ) -> Reading:
        """`series` names a row's series, for the subgroup, and `flags` gives what to say about it."""
        observations = []
        for row in rows:
            unit = row.term("UNIT_MEASURE")
            if unit.code and not re.search(r"(?<!\d)1[,. ]?000(?![,. ]?\d{3}|\d)", f"{unit.code} {unit.label}"):
                problem = f"the unit {unit.label!r} is not deaths per 1,000"
                raise InputError(self._file.name, problem, "Load the file as it was downloaded.", row=row.number)
            measure, place, period, sex, parts = self.key(row)
            cells = (row.data.values.at(row.position), *map(row.text, _BOUNDS))
            rate, low, high = (read_rate(self._file, self._numbers, cell, row.number) for cell in cells)
            said = [*flags(row), interval if low.value is not None or high.value is not None else ""]
            if name := series(row):
                parts = (Part("Series", name), *parts)
            rate = flagged(rate._replace(flag=None), *said)
            observations.append(
                Observation(measure, place, period, rate, row.number, sex, parts=parts, low=low, high=high)
            )
        return reading_of(self._file, (), source, observations, order=["Series", *map(_name, self._breakdowns)])

    def set_aside_stillbirths(self, is_estimate: Callable[[Row], bool]) -> None:
        """Only the estimates are brought to one definition of a stillbirth."""
        kept = [row for row in self.rows if "stillbirth" not in row.measure or is_estimate(row)]
        self.skipped += Counter({"stillbirth rates that are not UN IGME's estimates": len(self.rows) - len(kept)})
        if not kept:
            raise no_rates(self._file, self.skipped)
        self.rows = kept

    def finish(self, readings: list[Reading]) -> list[Reading]:
        """Put what concerns the whole file in its first reading."""
        readings[0].skipped += self.skipped
        readings[0].findings += open_ending(self._file)
        return readings

    def _period(self, row: Row) -> Period:
        """The year in which the reference date lies: 2015 for 2015.5 or 2015-06."""
        written = row.text("REF_DATE") or row.text("TIME_PERIOD")
        dated = re.fullmatch(r"(\d{4})(?:[.,]\d+|(?:-\d\d){1,2})?", written)
        period = parse_period(dated[1] if dated else written)
        if period is None:
            remedy = "A spreadsheet may have turned it into a date. Load the file as it was downloaded."
            raise InputError(self._file.name, f"{written!r} is not a year or a reference date", remedy, row=row.number)
        return Period.year(period.start.year) if period.is_month else period


def _why_not(row: tuple[Term, bool]) -> str:
    indicator, is_blank = row
    return f"other indicator: {indicator.label}" if not measure_of(indicator) else "no value" if is_blank else ""


def _name(concept: str) -> str:
    return concept.replace("_", " ").capitalize()


@cache
def _place(area: Term, group: str) -> Area:
    known = by_code(area.code) or by_name(area.label)
    if known and known.iso_code and "_" not in area.code and not (group and area.label == "Micronesia"):
        return Area(area.label, area.label, known.iso_code)
    if plain(area.label) == "world" and not group:
        return Area("World", area.label, kind="aggregate")
    # The agencies draw regions of one name differently, and a file may hold them all.
    qualifier = area.code if area.code != area.label else group
    name = f"{area.label} ({qualifier})" if qualifier else area.label
    if (country := by_code(area.code[:3])) and re.match(r"[A-Z]{3}[-_\d]", area.code):
        return Area(name, area.label, region=country.name, kind="subnational")
    return Area(name, area.label, kind="aggregate" if group or "_" in area.code else None)
