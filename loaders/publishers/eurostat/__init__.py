"""Eurostat's births, infant deaths, late foetal deaths and their rates, in any of the layouts that it offers."""

from __future__ import annotations

import re
from functools import partial
from operator import itemgetter

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.ages import INFANT, Band, read_ages
from firstyear.loaders.labels.categories import UNKNOWN
from firstyear.loaders.labels.numbers import Number, Numbers, missing_flag
from firstyear.loaders.labels.periods import Period, parse_month, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._estimates import read_rate
from firstyear.loaders.publishers._mappings import meanings, rows
from firstyear.loaders.publishers._observations import reading_of_cube
from firstyear.loaders.publishers.eurostat import geography
from firstyear.loaders.publishers.eurostat.layouts import dataset_in_name, layout_of
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Cube, Dimension, Skip
from firstyear.loaders.tables.dataset import Dataset, Term, settled
from firstyear.loaders.tables.downloads import open_ending
from firstyear.loaders.tables.sdmx_csv import sex_of
from firstyear.warehouse.errors import Choice, InputError, Question

NAME = "eurostat"

_DEATHS = ("infant deaths", "deaths")
_UNITS = {"": 1, "nr": 1, "number": 1, "per": 1, "person": 1, "persons": 1, "ths": 1000, "thousand": 1000}
_NOT_SUBGROUPS = ("freq", "unit", "indic_de", "geo", "time", "sex", "month")
_GROUP_NAMES = {"age": "Mother's age", "isced11": "Education", "deg_urb": "Urbanisation"}
_TOLD = {
    "births": "live births",
    "infant deaths": "infant deaths",
    "stillbirths": "stillbirths",
    "imr": "infant mortality rates",
}


def recognises(file: InputFile) -> bool:
    return layout_of(file) is not None


def claims(file: InputFile, options: Options) -> bool:
    """Some layouts do not name their dataset, so `--column births=*` may say what the values are."""
    return _told(options) is not None and recognises(file)


def read(file: InputFile, options: Options) -> Reading:
    layout = layout_of(file)
    if layout is None:
        remedy = "Download it as TSV, SDMX-CSV, JSON-stat or a spreadsheet, in English."
        raise InputError(file.name, "it is in none of Eurostat's layouts", remedy)
    data, findings = layout(file, options).chosen(file, options), open_ending(file)
    if absent := {"geo", "time"} - data.terms.keys():
        raise InputError(file.name, f"it has no {min(absent)} dimension", "Download it again, in English.")
    data.code = re.sub(r"__custom.*", "", data.code.lower()) or dataset_in_name(file)
    subject = "" if "indic_de" in data.terms else _told(options) or _subject(file, data, findings)
    cube = _cube(file, options, data, subject)
    # The statistics of causes of death are collected apart from the demographic ones, and their totals differ.
    source = "eurostat-causes" if "icd10" in data.terms else NAME
    reading = reading_of_cube(file, (), source, cube)
    reading.findings += findings
    return reading


def _told(options: Options) -> str | None:
    role, _, column = "".join(options.column).partition("=")
    return role.strip() if role.strip() in _TOLD and column.strip() == "*" and not options.mapping else None


def _subject(file: InputFile, data: Dataset, findings: list[Finding]) -> str:
    """A TSV file does not name its dataset, and births, deaths and population have the same dimensions."""
    if subject := meanings("eurostat_datasets").get(plain(data.code)):
        file.note(f"The dataset is {data.code}: {subject}.")
        return subject
    if data.code:
        known = ", ".join(row["word"] for row in rows("eurostat_datasets"))
        problem = f"Eurostat's {data.code} is not a dataset that firstyear reads"
        raise InputError(file.name, problem, f"These are: demo_gind, demo_minfind, {known}.")
    if any(re.match(r"D(\d|_LT)|.*\bdays?$", age.code) for age in data["age"].values):
        return "infant deaths"
    if set(data.dimensions) - {"freq", "unit"} == {"month", "geo", "time"}:
        message = (
            f"{file.name} does not name its dataset, and was read as live births by month (demo_fmonth). "
            "Eurostat's deaths and marriages by month look the same: if it is one of those, unload it."
        )
        findings.append(Finding("dataset_assumed", "warning", message))
        return "births"
    remedy = "Say what the values are, as in --column 'births=*'; or 'infant deaths', stillbirths or imr."
    choices = [Choice(f"the values are {name}", {"column": (f"{role}=*",)}) for role, name in _TOLD.items()]
    raise Question(file.name, "neither the file nor its name says which Eurostat dataset it is", remedy, choices)


def _cube(file: InputFile, options: Options, data: Dataset, subject: str) -> Cube:
    said = data["indic_de"].map(lambda term: subject or _indicator(term, data.code))
    skipped = int(said.where(lambda meaning: not meaning).sum())
    data, said = data.take(said.where(bool)), said.take(said.where(bool))
    measures = said.map(lambda meaning: "infant deaths" if meaning == "deaths" else meaning.partition(", ")[0])
    sexes = said.pair(data["sex"]).map(lambda pair: pair[0].partition(", ")[2] or sex_of(file, pair[1]))
    periods = data["time"].map(partial(_period, file))
    months = data["month"].map(partial(_month, file))
    ages: Column[Band | Skip] = (
        _ages(file, data["age"], subject) if subject in _DEATHS else Column.constant(INFANT, len(data))
    )
    values = _values(file, options, data, measures)

    # A colon stands for every combination that was never collected. Kept, it would replace another dataset's value.
    is_given = values.where(lambda number: number.value is not None or "suppressed" in (number.flag or ""))
    series = measures.pair(periods).pair(sexes)
    with_place = series.pair(data["geo"])
    is_filled = np.isin(with_place.codes, with_place.codes[is_given])
    is_unknown = months.where("unknown".__eq__) | sexes.where("unknown".__eq__) | ages.where(_is_unknown_age)
    is_repeat = np.isin(series.codes, series.codes[is_given & geography.is_all_germany(data["geo"], periods)])
    reasons = {
        "not available": ~is_filled | (~is_given & (is_unknown | measures.where(_is_rate))),
        "DE_TOT, where it repeats DE": is_repeat & data["geo"].where(geography.is_united_germany),
        "not infants": ages.where(lambda band: isinstance(band, Skip)),
        "other units": data["unit"].where(lambda unit: plain(unit.code) not in _UNITS) & ~measures.where(_is_rate),
    }
    why = np.select(list(reasons.values()), range(1, len(reasons) + 1), 0)
    if why.all():
        if reasons["not infants"].any():
            raise InputError(file.name, "it has no values for infants", "Download it with the age 'Less than 1 year'.")
        remedy = "Download demo_gind or demo_fmonth for births, demo_minf for deaths, or demo_minfind for rates."
        raise InputError(file.name, "it has no values of live births, infant deaths or infant mortality rates", remedy)

    dimensions = [
        geography.dimension(file, data["geo"], periods),
        settled("time", "period", periods, lambda period: period, lambda period: period.label),
        settled("indic_de", "measure", measures, str),
        settled("sex", "sex", sexes, str),
    ]
    others = [name for name in sorted(data.dimensions) if name not in _NOT_SUBGROUPS]
    if "month" in data.terms:
        dimensions.append(settled("month", "month", months, str))
    if subject in _DEATHS:
        dimensions.append(settled("age", "age", ages, lambda band: band, itemgetter(0)))
        others = [name for name in others if name != "age"]
    if subject in _DEATHS and "icd10" in others:
        dimensions.append(settled("icd10", "cause", data["icd10"], _cause))
        others = [name for name in others if name != "icd10" and len(data[name].values) > 1]
    cube = Cube([*dimensions, *(_subgroup(name, data[name]) for name in others)], values, None).take(why == 0)
    cube.skipped += data.skipped
    cube.skipped.update({reason: count for at, reason in enumerate(reasons, 1) if (count := int((why == at).sum()))})
    cube.skipped.update({"other indicator": skipped} if skipped else {})
    file.note("Each value is counted as a row.")
    return cube


def _indicator(term: Term, dataset: str) -> str:
    """Only the demographic datasets count stillbirths from 28 weeks."""
    known = meanings("eurostat_indicators")
    meaning = known.get(plain(term.code)) or known.get(plain(term.label), "")
    return meaning.removesuffix(" 28 weeks") if dataset.startswith("hlth") else meaning


def _is_rate(measure: str) -> bool:
    return measure.endswith("mr") or " rate" in measure


def _is_unknown_age(band: Band | Skip) -> bool:
    return isinstance(band, Band) and band.start is None


def _period(file: InputFile, time: Term) -> Period:
    if (period := parse_period(time.code)) is None:
        raise InputError(file.name, f"{time.code!r} is not a year or a month", "Download the annual data.")
    return period


def _month(file: InputFile, month: Term) -> str:
    if month.is_total or plain(month.code) in UNKNOWN:
        return "total" if month.is_total else "unknown"
    if (number := parse_month(month.code)) is None:
        raise InputError(file.name, f"{month.code!r} is not a month", "Load the file as it was downloaded.")
    return str(number)


def _ages(file: InputFile, ages: Column[Term], subject: str) -> Column[Band | Skip]:
    older = Skip("not infants")
    labels = {age: age.age or ("unknown" if age.code == "UNK" else age.label.lower()) for age in ages.values}
    if subject == "deaths":
        return ages.map(lambda age: INFANT if labels[age] == "less than 1 year" else older)
    read = read_ages(file.name, sorted(label for age, label in labels.items() if not age.is_total))
    file.notes += read.notes
    bands = ages.map(lambda age: INFANT if age.is_total else read.bands[labels[age]])
    return bands.map(lambda band: band if band.is_infant else older)


def _values(file: InputFile, options: Options, data: Dataset, measures: Column[str]) -> Column[Number]:
    numbers = Numbers(file, options, data.values.values)
    scales = (
        data["unit"].pair(measures).map(lambda pair: 0 if _is_rate(pair[1]) else _UNITS.get(plain(pair[0].code), 1))
    )
    cells = data.values.pair(data["flags"].map(_flags)).pair(scales)
    first_rows = {} if data.rows is None else cells.first(data.rows)

    def read(cell: tuple[tuple[str, str], int]) -> Number:
        (written, flags), scale = cell
        if missing_flag(written):
            return Number(None, flags if "suppressed" in flags else "missing")
        if not scale:
            return read_rate(file, numbers, written, first_rows.get(cell))._replace(flag=flags or None)
        return Number((numbers.read(written, first_rows.get(cell)).value or 0.0) * scale, flags or None)

    return cells.map(read)


def _flags(flags: Term) -> str:
    """`ep` as `estimated; provisional`. Flags that are in words already stay so."""
    words, letters = meanings("eurostat_flags"), re.sub(r"[@|]C$", "c", flags.code).replace(" ", "")
    if len(letters) > 5 or not set(letters) <= words.keys():
        return flags.code.replace("@C", "; suppressed").strip("; ")
    return "; ".join(words[letter] for letter in letters)


def _cause(cause: Term) -> str:
    if cause.is_total or cause.code == "A-R_V-Y" or cause.label.startswith("All causes"):
        return "total"
    return cause.label if cause.code == cause.label or cause.label.endswith(")") else f"{cause.label} ({cause.code})"


def _subgroup(name: str, terms: Column[Term]) -> Dimension:
    def part(term: Term) -> str:
        return "" if term.is_total or term.code.startswith("All ") else f"{name}: {term.code}"

    return settled(_GROUP_NAMES.get(name, name), "subgroup", terms, part)
