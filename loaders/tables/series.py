"""The table's series of figures: a column, or the rows of a column that share an indicator, and what each measures."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.age_labels import parse_age
from firstyear.loaders.labels.numbers import Numbers, is_number
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables import titles
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.column_roles import Layout
from firstyear.loaders.tables.header import letter
from firstyear.loaders.tables.headings import Heading, measures_in, parse_heading, units_in
from firstyear.loaders.tables.rows import Rows, translated
from firstyear.loaders.tables.sheet import Sheet
from firstyear.loaders.tables.table_reading import Job, listed

_NAME_THEM = "Say what they are, as in --column 'births=*'; or deaths, population, imr or rate."


@dataclass
class Series:
    name: str
    column: int
    heading: Heading
    rows: np.ndarray  # Positions among the data rows.
    cells: Column[str]
    bounds: dict[str, Column[str]] = field(default_factory=dict)
    bound_columns: list[int] = field(default_factory=list)


def find_series(job: Job, sheet: Sheet, layout: Layout, rows: Rows) -> tuple[list[Series], Numbers]:
    """Every series has a measure and its units. The numbers' style is that of all of them together."""
    found = []
    figures = {
        column: translated(sheet.columns[column].take(rows.positions), job.mapping.values.get("figures", {}))
        for column in layout.figures
    }
    for label, said, among in _descriptions(job, sheet, rows):
        for column, heading in _settle_rests(layout).items():
            name = ": ".join(filter(None, (label, sheet.header.name(column))))
            if len({said.measure, heading.measure} - {None, "rate"}) < 2:
                found.append(Series(name, column, heading.over(said), among, figures[column].take(among)))
    numbers = Numbers(job.file, job.options, (cell for series in found for cell in series.cells.values))
    bounds = [series for series in found if series.heading.bound]
    found = _give_measures(job, sheet, layout, [series for series in found if not series.heading.bound], numbers)
    _narrow_by_title(job, sheet, layout, rows, found)
    found = _one_each(job, layout, _give_units(job, sheet, found))
    for bound in bounds:
        _attach(bound, found, layout)
    return found, numbers


def _descriptions(job: Job, sheet: Sheet, rows: Rows) -> list[tuple[str, Heading, np.ndarray]]:
    """What the indicator and unit columns say, and of which rows."""
    blank = Column.constant("", len(rows.positions))
    labels = rows.labels.get("indicator", blank)
    strange = [label for label in labels.values if "indicator" in rows.labels and not parse_heading(label)]
    known = labels.where(lambda label: "indicator" not in rows.labels or parse_heading(label))
    if strange:
        remedy = "Translate them under [values.indicator] in a mapping file."
        if not known.any():
            raise job.error(f"none of its indicators is known: {listed(strange)}", remedy)
        sheet.skip(rows.positions[~known], "other indicators")
        job.say(f"Indicators that were skipped: {listed(strange)}.")
    among = np.flatnonzero(known)
    by_age = any(said and said.age and not said.measure for said in map(parse_heading, labels.values))
    pairs, described = labels.pair(rows.labels.get("unit", blank)).take(among), []
    for code, (label, unit) in enumerate(pairs.values):
        positions = among[pairs.codes == code]
        said = parse_heading(unit) if unit and plain(unit) not in ("persons", "person", "people") else Heading()
        if said is None:
            remedy = (
                "Translate it under [values.unit] in a mapping file, or leave the column out with --column ignore=."
            )
            raise job.error(f"the unit {unit!r} is not known", remedy, sheet.numbers(rows.positions[positions])[0])
        heading = (parse_heading(label) or Heading()).over(said)
        if heading.rest and by_age:
            heading = replace(heading, age=heading.rest, rest=None)
        if heading.measure == "deaths" and said.measure == "rate":
            heading = replace(heading, measure="rate")
        described.append((f"{label} ({unit})" if label and unit else label or unit, heading, positions))
    return described


def _settle_rests(layout: Layout) -> dict[int, Heading]:
    """A column headed `Total` or `Unknown` belongs to whatever its neighbours divide the figures by."""
    settled = {}
    for column, heading in layout.figures.items():
        if heading.rest is None:
            settled[column] = heading
            continue
        alike = [other for other in layout.figures.values() if other.measure == heading.measure]
        keys = ("age", "sex", "month", "period")
        across = [key for key in keys if not getattr(heading, key) and any(getattr(other, key) for other in alike)]
        if heading.rest == "total" and "period" not in across:
            settled[column] = replace(heading, rest=None, age="total" if "age" in across else heading.age)
        elif heading.rest == "unknown" and across in (["age"], ["sex"], ["month"]):
            settled[column] = replace(heading, rest=None, **{across[0]: "unknown"})  # type: ignore[arg-type]
    return settled


def _give_measures(job: Job, sheet: Sheet, layout: Layout, found: list[Series], numbers: Numbers) -> list[Series]:
    unsaid = [series for series in found if series.heading.measure is None]
    if layout.otherwise:
        for series in unsaid:
            series.heading = series.heading.over(layout.otherwise)
        return found
    if len(unsaid) < len(found):
        unsaid = [series for series in unsaid if series.heading.age or series.column in layout.named]
    if unsaid:
        names = listed([series.name for series in unsaid], 4)
        measure, why = _evident_measure(job, sheet, layout, unsaid, len(unsaid) < len(found))
        cells = (cell for series in unsaid for cell in series.cells.values if not cell.isdigit() and is_number(cell))
        fractions = measure == "deaths" and not job.options.unit and not any(series.heading.scale for series in unsaid)
        if measure is None or (fractions and any((numbers.read(cell).value or 0) % 1 for cell in cells)):
            raise job.error(f"nothing says what the figures under {names} are", _NAME_THEM, sheet.header.rows[-1])
        job.say(f"The figures under {names} were taken as {'rates' if measure == 'rate' else measure}, {why}.")
        for series in unsaid:
            series.heading = replace(series.heading, measure=measure)
    kept = [series for series in found if series.heading.measure]
    used = {series.column for series in kept}
    if vague := [series.name for series in found if not series.heading.measure and series.column in used]:
        job.say(f"Skipped, since nothing says what they count: {listed(vague, 6)}.")
    return kept


def _evident_measure(
    job: Job, sheet: Sheet, layout: Layout, unsaid: list[Series], beside_others: bool
) -> tuple[str | None, str]:
    by_age = "age" in layout.keys or any(series.heading.age for series in unsaid)
    for text, why in ((sheet.header.title, "from the title"), (job.file.stem, "from the file's name")):
        measures = measures_in(text)
        other = titles.other_event_in(text)
        if other and not beside_others and not (by_age and other.startswith(("all ages", "child"))):
            return None, ""
        if not beside_others and measures in ([{"deaths"}, {"population"}] if by_age else [{"deaths"}, {"births"}]):
            return measures.pop(), why
        if not beside_others and measures == {"rate"} and (units_in(text).per or "rate" in plain(text).split()):
            return "rate" if by_age or titles.age_in(text) else None, why
    return "deaths" if by_age else None, "since they are by age"


def _narrow_by_title(job: Job, sheet: Sheet, layout: Layout, rows: Rows, found: list[Series]) -> None:
    """Under the title `Neonatal deaths, boys`, a column of `deaths` is not that of all infants."""
    guessed = [series for series in found if series.column not in layout.named]
    dying = [series for series in guessed if series.heading.measure in ("deaths", "rate")]
    for text, where in ((sheet.header.title, "title"), (job.file.stem, "file's name")):
        if dying and "age" not in rows.labels and not any(series.heading.age for series in dying):
            age = titles.age_in(text)
            if not age and (other := titles.other_event_in(text)) and measures_in(text) & {"deaths", "rate"}:
                remedy = "If they are of infants, say so, as in --column 'infant deaths=HEADER' or --column imr=HEADER."
                raise job.error(f"its {where} says {other!r}, so the deaths may not be those of infants", remedy)
            if age and parse_age(age) != parse_age("infant"):
                job.say(f"The age is {age!r}, from the {where}. If it is not, give --column 'infant deaths=HEADER'.")
            for series in dying:
                series.heading = replace(series.heading, age=age)
        unsexed = "sex" not in rows.labels and not any(series.heading.sex for series in found)
        if guessed and unsexed and (sex := titles.sex_in(text)):
            job.say(f"The sex is {sex}, from the {where}.")
            for series in found:
                series.heading = replace(series.heading, sex=sex)


def _give_units(job: Job, sheet: Sheet, found: list[Series]) -> list[Series]:
    title, unit = units_in(sheet.header.title), _stated_unit(job)
    counts = [series for series in found if series.heading.measure != "rate"]
    if title.scale and unit is None and counts and not any(series.heading.scale for series in counts):
        remedy = f"Give --unit {title.scale:.0f} if all the counts are in that unit, or --unit 1 if none is."
        raise job.error(f"the title speaks of units of {title.scale:,.0f}", remedy)
    kept = []
    for series in found:
        heading = series.heading
        if heading.measure != "rate":
            series.heading = replace(heading, scale=heading.scale or unit)
        else:
            series.heading = replace(heading, scale=None, per=heading.per or job.mapping.rates_per or title.per)
        if not heading.density or (heading.measure == "rate" and series.heading.per):
            kept.append(series)
    return kept


def _stated_unit(job: Job) -> float | None:
    if job.options.unit is None:
        return None
    for scale, words in vocabulary.SCALES.items():
        if plain(job.options.unit) in words:
            return scale
    try:
        unit = float(job.options.unit.replace(",000", "000"))
    except ValueError:
        unit = math.nan
    if not 0 < unit < 1e10:
        raise job.error(f"{job.options.unit!r} is not a unit", "Give --unit thousands, millions or a number.")
    return unit


def _what(heading: Heading) -> tuple[object, ...]:
    age = parse_age("infant" if heading.age in (None, "total") else heading.age)
    return heading.measure, age, heading.sex or "total", heading.period, heading.month


def _one_each(job: Job, layout: Layout, found: list[Series]) -> list[Series]:
    """Where two columns hold the same thing, only the user can choose."""
    rivals: dict[tuple[object, ...], list[Series]] = {}
    for series in found:
        rivals.setdefault(_what(series.heading), []).append(series)
    kept = []
    for alike in rivals.values():
        alike = [series for series in alike if series.column in layout.named] or alike
        alike = [series for series in alike if any(series.cells.values)] or alike[:1]
        if "age" not in layout.keys and len({series.column for series in alike}) > 1:
            alike = _most_specific(alike)
        if len(columns := {series.column: series.name for series in alike}) > 1:
            heading = replace(alike[0].heading, scale=None, per=None, density=None)
            choices = ", ".join(f"{name!r} ({letter(column)})" for column, name in list(columns.items())[:12])
            remedy = "Leave out all but one, each with --column ignore=LETTER."
            raise job.error(f"several columns could be the {heading}: {choices}", remedy)
        kept += alike
    return kept


def _most_specific(alike: list[Series]) -> list[Series]:
    """Beside `Infant deaths`, `Deaths` are everyone's. Beside `Live births`, `Total births` have the stillborn too."""
    if alike[0].heading.measure != "births":
        return [series for series in alike if series.heading.age not in (None, "total")] or alike
    live = [series for series in alike if "live" in plain(series.name)]
    others = (series for series in alike if "live" not in plain(series.name))
    return live if live and all({"total", "all"} & set(plain(series.name).split()) for series in others) else alike


def _attach(bound: Series, found: list[Series], layout: Layout) -> None:
    """A limit belongs to the rate that its header names, or else to a rate just to its left."""
    rates = [series for series in found if series.heading.measure == "rate"]
    if not bound.heading.measure and len(rates) > 1 and bound.column in layout.named:
        rates = []
    elif not bound.heading.measure and bound.column not in layout.named:
        rates = [series for series in rates if 0 < bound.column - series.column <= 2][-1:]
    for series in rates:
        same = not bound.heading.measure or _what(bound.heading) == _what(series.heading)
        if same and np.array_equal(series.rows, bound.rows):
            series.bounds[bound.heading.bound or ""] = bound.cells
            series.bound_columns.append(bound.column)
