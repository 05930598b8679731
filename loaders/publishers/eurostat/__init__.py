"""Eurostat's births, infant deaths and infant mortality rates, in any of the layouts that it offers."""

from __future__ import annotations

import re
from functools import cache
from typing import Any, NamedTuple

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.ages import INFANT, UNKNOWN_AGE, Band, read_ages
from firstyear.loaders.labels.categories import UNKNOWN
from firstyear.loaders.labels.numbers import Numbers, missing_flag
from firstyear.loaders.labels.periods import Period, parse_month, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places.gazetteer import by_code, by_name
from firstyear.loaders.publishers._estimates import read_rate
from firstyear.loaders.publishers.eurostat.layouts import Observation, layout_of
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.tables.cells import Cells
from firstyear.loaders.tables.downloads import open_ending
from firstyear.loaders.tables.sdmx import Term, sex_of
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

NAME = "eurostat"

# What a dataset holds, where it has no indic_de dimension to say so.
DATASETS = {
    **dict.fromkeys(("demo_fmonth", "demo_fasec", "demo_fagec", "demo_faeduc", "demo_fordagec"), "births"),
    **dict.fromkeys(("demo_r_births", "demo_r_fagec", "demo_r_fagec3"), "births"),
    **dict.fromkeys(("demo_minf", "demo_minfs", "demo_r_minf"), "infant deaths"),
    **dict.fromkeys(("demo_magec", "demo_r_magec"), "deaths"),
    **dict.fromkeys(("demo_r_minfind", "tps00027"), "imr"),
}
# By indic_de's codes and labels: what it is, and the sex if it says.
INDICATORS = {
    **dict.fromkeys(("lbirth", "live births total", "live births"), ("births", None)),
    **dict.fromkeys(("mlbirth", "live births males"), ("births", "male")),
    **dict.fromkeys(("flbirth", "live births females"), ("births", "female")),
    **dict.fromkeys(("infmorrt", "infant mortality rate"), ("imr", None)),
    **dict.fromkeys(("neomorrt", "neonatal mortality rate"), ("nmr", None)),
    **dict.fromkeys(("eneomorrt", "early neonatal mortality rate"), ("enmr", None)),
}
FLAGS = {
    "b": "break in series",
    "c": "suppressed",
    "d": "definition differs",
    "e": "estimated",
    "f": "forecast",
    "i": "imputed",
    "m": "missing",
    "n": "not significant",
    "p": "provisional",
    "r": "revised",
    "s": "estimated by Eurostat",
    "u": "low reliability",
    "z": "not applicable",
}
_COUNTS = ("births", "infant deaths", "deaths")
_UNITS = {"nr": 1, "number": 1, "per": 1, "person": 1, "persons": 1, "ths": 1000, "thousand": 1000}
_AGE_UNITS = {"D": "days", "W": "weeks", "M": "months", "Y": "years"}
_AGGREGATE = re.compile(r"(EU|EA|EEA)(\d\d\w*|_\w+)?|EFTA|Euro area.*|European (Union|Economic Area|Free Trade).*")
_DATASET_IN_NAME = re.compile(r"(?<![a-z])(?:demo|hlth|proj|migr|cens)(?:_r|_cd)?_[a-z0-9]+|tps\d{5}|tgs\d{5}")


class _Cell(NamedTuple):
    """An observation of something that is wanted."""

    measure: str
    place: str
    year: Period
    sex: str
    source: Observation


def recognises(file: InputFile) -> bool:
    return layout_of(file) is not None


def read(file: InputFile, options: Options) -> Reading:
    layout = layout_of(file)
    if layout is None:
        remedy = "Download it as TSV, SDMX-CSV, JSON-stat or a spreadsheet, in English."
        raise InputError(file.name, "it is in none of Eurostat's layouts", remedy)
    observations, reading = list(layout(file, options)), Reading("eurostat")
    wanted = _wanted(file, observations, reading) if observations else []
    if not wanted:
        remedy = "Download demo_gind or demo_fmonth for births, demo_minf for deaths, or demo_minfind for rates."
        raise InputError(file.name, "it has no values of live births, infant deaths or infant mortality rates", remedy)

    numbers = Numbers(file, options, (cell.source.value for cell in wanted))
    bands, cells = _bands(file, wanted, reading), Cells(file.name)
    for cell in wanted:
        if skipped := _add(file, cells, numbers, bands, cell):
            reading.skipped[skipped] += 1
        else:
            reading.rows_kept += 1
    if not reading.rows_kept:
        raise InputError(file.name, "it has no values for infants", "Download it with the age 'Less than 1 year'.")
    try:
        reading.tables = cells.tables()
    except InputError as error:
        if not error.problem.startswith("two values"):
            raise
        remedy = "If two regions have this name, download the table with codes as well as labels."
        raise InputError(file.name, error.problem, remedy, row=error.row) from None
    places = {(cell.place, cell.source.terms["geo"]) for cell in wanted}
    reading.tables["place_names"] = from_rows("place_names", (_about(*place) for place in sorted(places)))
    reading.understood.append(f"Taken, counting each value as a row: {', '.join(sorted({c.measure for c in wanted}))}.")
    if any(place == "West Germany" for place, _ in places):
        reading.understood.append("DE is West Germany until 1990. Germany is DE_TOT until then, and DE from 1991.")
    reading.findings += open_ending(file)
    return reading


def _wanted(file: InputFile, observations: list[Observation], reading: Reading) -> list[_Cell]:
    """The births, deaths and rates, without the places and years for which the file has nothing."""
    if absent := {"geo", "time"} - observations[0].terms.keys():
        raise InputError(file.name, f"it has no {min(absent)} dimension", "Download it again, in English.")
    subject = None if "indic_de" in observations[0].terms else _subject(file, observations, reading)
    cells, period_of = [], cache(parse_period)
    for observation in observations:
        terms = observation.terms
        measure, sex = (subject, None) if subject else _indicator(terms["indic_de"])
        if measure is None:
            reading.skipped["other indicator"] += 1
            continue
        year = period_of(terms["time"].code)
        if year is None:
            problem = f"{terms['time'].code!r} is not a year or a month"
            raise InputError(file.name, problem, "Download the annual data.", row=observation.row)
        sex = sex or sex_of(file, terms.get("sex", Term()), observation.row)
        cells.append(_Cell(measure, _place(terms["geo"], year.start.year), year, sex, observation))

    # A colon stands for every combination that was never collected. Kept, it would replace another dataset's value.
    def series(cell: _Cell) -> tuple[Any, ...]:
        return cell.measure, cell.source.terms["geo"], cell.year, cell.sex

    filled = {series(c) for c in cells if not missing_flag(c.source.value) or "suppressed" in _flags(c.source.flags)}
    kept = [cell for cell in cells if series(cell) in filled]
    germany = {(m, year, sex) for m, geo, year, sex in filled if _is_germany(geo) and year.start.year > 1990}
    once = [
        c for c in kept if not (_is_united_germany(c.source.terms["geo"]) and (c.measure, c.year, c.sex) in germany)
    ]
    reading.skipped["not available"] += len(cells) - len(kept)
    reading.skipped["DE_TOT, where it repeats DE"] += len(kept) - len(once)
    reading.skipped = +reading.skipped
    return once


@cache
def _indicator(term: Term) -> tuple[str | None, str | None]:
    return INDICATORS.get(plain(term.code), (None, None))


def _subject(file: InputFile, observations: list[Observation], reading: Reading) -> str:
    """A TSV file does not name its dataset, and births, deaths and population have the same dimensions."""
    in_name = _DATASET_IN_NAME.findall(file.stem.lower())
    dataset = re.sub(r"__custom.*", "", observations[0].dataset.lower()) or "".join(in_name[:1])
    if dataset in DATASETS:
        reading.understood.append(f"The dataset is {dataset}: {DATASETS[dataset]}.")
        return DATASETS[dataset]
    if dataset:
        problem = f"Eurostat's {dataset} is not a dataset that firstyear reads"
        raise InputError(file.name, problem, f"These are: demo_gind, demo_minfind, {', '.join(DATASETS)}.")
    ages = {observation.terms.get("age", Term()).code for observation in observations}
    if any(re.match(r"D(\d|_LT)|.*\bdays?$", age) for age in ages):
        return "infant deaths"
    if observations[0].terms.keys() - {"freq", "unit"} == {"month", "geo", "time"}:
        message = (
            f"{file.name} does not name its dataset, and was read as live births by month (demo_fmonth). "
            "Eurostat's deaths and marriages by month look the same: if it is one of those, unload it."
        )
        reading.findings.append(Finding("dataset_assumed", "warning", message))
        reading.understood.append(message)
        return "births"
    remedy = "Put the dataset's code in the file's name, as in demo_r_minf.tsv, or download it as SDMX-CSV."
    raise InputError(file.name, "neither the file nor its name says which Eurostat dataset it is", remedy)


def _bands(file: InputFile, wanted: list[_Cell], reading: Reading) -> dict[Term, Band | None]:
    """Each age's band, or None for one that is not of infants."""
    ages = {cell.source.terms.get("age", Term()) for cell in wanted if cell.measure.endswith("deaths")}
    if wanted[0].measure == "deaths":
        return {age: INFANT if _age_label(age) == "less than 1 year" else None for age in ages}
    spans = read_ages(file.name, sorted(_age_label(age) for age in ages if not age.is_total))
    reading.understood += spans.notes
    bands = {age: INFANT if age.is_total else spans.bands[_age_label(age)] for age in ages}
    return {age: band if band.is_infant else None for age, band in bands.items()}


def _age_label(age: Term) -> str:
    """`D1-6` as `1-6 days`, and `Y_LT1` as `less than 1 year`."""
    if parts := re.fullmatch(r"([DWMY])(_LT|_GE)?(\d+(?:-\d+)?)", age.code):
        span = f"{parts[3]} {_AGE_UNITS[parts[1]].removesuffix('s' if parts[3] == '1' else '')}"
        return {"_LT": f"less than {span}", "_GE": f"{span} and over"}.get(parts[2], span)
    return "unknown" if age.code == "UNK" else age.label.lower()


def _add(file: InputFile, cells: Cells, numbers: Numbers, bands: dict[Term, Band | None], cell: _Cell) -> str | None:
    """Add one value, or say why not."""
    terms, row, period = dict(cell.source.terms), cell.source.row, cell.year
    unit, month = terms.pop("unit", Term("NR", "Number")), terms.pop("month", Term())
    band = bands[terms.pop("age", Term())] if cell.measure.endswith("deaths") else INFANT
    if band is None:
        return "not infants"
    groups = [
        f"{name}: {term.code}"
        for name, term in sorted(terms.items())
        if name not in ("freq", "indic_de", "geo", "time", "sex") and not term.is_total and term.code[:4] != "All "
    ]
    more: dict[str, Any] = {"row": row, "sex": cell.sex, "subgroup": "; ".join(groups) or "all"}
    flags = _flags(cell.source.flags)
    if cell.measure not in _COUNTS:
        rate = read_rate(file, numbers, cell.source.value, row)
        cells.rate(cell.place, period, rate.value, of=cell.measure, rate_step=rate.step, flag=flags or None, **more)
        return "not available" if rate.value is None else None

    if plain(unit.code) not in _UNITS:
        return f"unit {unit.label}"
    if plain(month.code) in UNKNOWN:
        more["month_unknown"] = True
    elif not month.is_total:
        if (month_number := parse_month(month.code)) is None:
            raise InputError(file.name, f"{month.code!r} is not a month", "Load the file as downloaded.", row=row)
        period = Period.month(period.start.year, month_number)
    value = numbers.read(cell.source.value, row).value
    if value is None and "suppressed" not in flags:
        if "month_unknown" in more or cell.sex == "unknown" or band[1:] == UNKNOWN_AGE[1:]:
            return "not available"
        flags = "missing"
    value = value if value is None else value * _UNITS[plain(unit.code)]
    if cell.measure == "births":
        cells.births(cell.place, period, value, flag=flags or None, **more)
    else:
        cells.deaths(cell.place, period, value, band=band, flag=flags or None, **more)
    return None


@cache
def _flags(written: str) -> str:
    """`ep` as `estimated; provisional`. Flags that are in words already stay so."""
    letters = re.sub(r"[@|]C$", "c", written).replace(" ", "")
    if len(letters) > 5 or not set(letters) <= FLAGS.keys():
        return written.replace("@C", "; suppressed").strip("; ")
    return "; ".join(FLAGS[letter] for letter in letters)


def _is_germany(geo: Term) -> bool:
    return geo.code in ("DE", "Germany") or geo.code.startswith("Germany (until 1990")


def _is_united_germany(geo: Term) -> bool:
    return geo.code in ("DE_TOT", "Germany including former GDR")


def _place(geo: Term, year: int) -> str:
    """A code where there is one, so that layouts with labels meet those without."""
    if _is_germany(geo) or _is_united_germany(geo):
        return "West Germany" if _is_germany(geo) and year <= 1990 else "Germany"
    if euro_area := re.match(r"Euro area\W+(\d\d) countries", geo.code):
        return f"EA{euro_area[1]}"
    return geo.code


def _about(place: str, geo: Term) -> dict[str, Any]:
    about = {"place": place, "name_in_file": geo.code if geo.code == geo.label else f"{geo.code} {geo.label}"}
    known = by_code(place.replace("FX", "FXX")) if len(place) == 2 else by_name(place)
    if known and known.iso_code:
        return about | {"iso_code": known.iso_code}
    if _AGGREGATE.fullmatch(place):
        return about | {"kind": "aggregate"}
    if re.fullmatch(r"[A-Z]{2}[A-Z0-9]{1,3}", place) and (country := by_code(place[:2])):
        return about | {"kind": "subnational", "region": country.name}
    return about | {"kind": "subnational", "region": "Germany"} if place == "West Germany" else about
