"""The steps in order, from a file to its readings."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from firstyear.loaders.labels.ages import INFANT
from firstyear.loaders.labels.categories import is_total
from firstyear.loaders.labels.numbers import Numbers
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import cohorts, keys, times
from firstyear.loaders.tables.column_roles import Layout, lay_out
from firstyear.loaders.tables.core_tables import TABLE_OF, core_table
from firstyear.loaders.tables.facts import Facts, melt
from firstyear.loaders.tables.header import letter
from firstyear.loaders.tables.headings import measures_in
from firstyear.loaders.tables.rows import Rows, data_rows
from firstyear.loaders.tables.series import Series, find_series
from firstyear.loaders.tables.sheet import Sheet, read_sheet
from firstyear.loaders.tables.table_reading import Job, listed
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows


def load(job: Job) -> list[Reading]:
    sheet = read_sheet(job)
    layout = lay_out(job, sheet)
    if not layout.figures:
        raise _no_figures(job, sheet)
    rows = data_rows(job, sheet, layout)
    keys.tell_places_apart(job, rows)
    found, numbers = find_series(job, sheet, layout, rows)
    if not found:
        raise _no_figures(job, sheet)
    ignored = _describe(job, sheet, layout, found)
    remedy = _two_values_remedy(sheet, ignored)

    measures = {}
    for measure in TABLE_OF:
        if series := [series for series in found if series.heading.measure == measure]:
            measures[measure] = _facts(job, sheet, layout, rows, series, numbers)
    _drop_whole_population(job, measures)
    _refuse_everyones_deaths(job, measures, [sheet.header.name(column) for column in ignored])
    readings: dict[str, Reading] = {}
    kept: dict[str, np.ndarray] = {}
    for measure, facts in measures.items():
        for code, source in enumerate(facts["source"].values):
            part = facts.only(facts["source"].codes == code) if len(facts["source"].values) > 1 else facts
            tables = readings.setdefault(source, Reading(source)).tables
            tables[TABLE_OF[measure]] = core_table(job, part, remedy)
            if measure == "deaths" and cohorts.by_birth_month(part):
                tables["coverage"] = cohorts.coverage(part)
            kept.setdefault(source, np.zeros(sheet.size, bool))[part.positions] = True
    if not readings:
        reasons = ", ".join(sheet.skipped(np.zeros(sheet.size, bool)))
        remedy = "Check that it holds figures for the first year of life, by year or by month."
        raise job.error(f"every row was skipped ({reasons})", remedy)

    for source, reading in readings.items():
        reading.rows_kept, reading.understood = int(kept[source].sum()), list(job.understood)
        if layout.subnational or "region" in layout.keys:
            reading.tables["place_names"] = _place_names(layout, source, list(measures.values()))
    first = next(iter(readings.values()))
    first.skipped, first.findings = sheet.skipped(np.any(list(kept.values()), axis=0)), job.findings
    return list(readings.values())


def _facts(job: Job, sheet: Sheet, layout: Layout, rows: Rows, series: list[Series], numbers: Numbers) -> Facts:
    facts = melt(sheet, rows, series, numbers)
    if facts.measure == "rate":
        facts.drop(np.isnan(facts.values), "no figures")
    keys.drop_totals(facts)
    times.read_periods(job, facts)
    keys.read_places(job, facts)
    keys.read_sexes(job, facts)
    keys.read_causes(facts)
    keys.read_bands(job, layout, facts)
    times.read_births(job, facts)
    if facts.measure == "deaths":
        cohorts.tidy_cohorts(job, facts)
    if missing := int(np.isnan(facts.values).sum()):
        job.say(f"Cells of {facts.measure} that are blank or marked count as unknown, not as zero: {missing:,}.")
    return facts


def _drop_whole_population(job: Job, measures: dict[str, Facts]) -> None:
    """Infants are about as many as a year's births. A column headed `population` is often everyone."""
    if not (len(measures.get("births", ())) and len(measures.get("population", ()))):
        return
    births, population = _largest(measures["births"]), _largest(measures["population"])
    monthly = all(period.is_month for period in measures["births"]["period"].values)
    if population > 5 * births * (12 if monthly else 1) > 0:
        deaths = measures.get("deaths")
        ageless = deaths and deaths["age"].values == [INFANT] and deaths["heading"].values[0].age is None
        if ageless and _largest(measures["deaths"]) > births / 20:
            remedy = "If they are infant deaths, say so: --column 'infant deaths=HEADER'."
            raise job.error("the population is of all ages, so the deaths may be too", remedy)
        del measures["population"]
        job.say("The population was left out: it is over five times the births, so it is not that of infants.")


def _refuse_everyones_deaths(job: Job, measures: dict[str, Facts], ignored: list[str]) -> None:
    """Where `deaths` are too many to be infants', those may be in a column whose header was not understood."""
    births, deaths = measures.get("births"), measures.get("deaths")
    rivals = [name for name in ignored if "deaths" in measures_in(name)]
    ageless = deaths and deaths["age"].values == [INFANT] and deaths["heading"].values[0].age is None
    if rivals and births and deaths and ageless and _largest(deaths) > _largest(births) / 5:
        remedy = f"Name the infants' deaths, as in --column {f'infant deaths={rivals[0]}'!r}."
        raise job.error("its deaths are so many that they may be of all ages", remedy)


def _largest(facts: Facts) -> float:
    return float(np.nanmax(facts.values * facts["heading"].array(lambda heading: heading.scale or 1, float), initial=0))


def _no_figures(job: Job, sheet: Sheet) -> InputError:
    names = [sheet.header.name(column) for column, stack in enumerate(sheet.header.stacks) if stack]
    problem = f"no column holds births, deaths, a population or a rate; the headers are {listed(names)}"
    return job.error(problem, "Name one, as in --column deaths=C or --column imr=HEADER.", sheet.header.rows[0])


def _describe(job: Job, sheet: Sheet, layout: Layout, found: list[Series]) -> list[int]:
    """Say which column became what, and give the columns that became nothing."""
    name = sheet.header.name
    roles = {column: role for role, column in layout.keys.items()} | dict.fromkeys(layout.subgroups, "subgroup")
    lines = [f"{name(column)!r}: {role.replace('_', ' ')}" for column, role in sorted(roles.items())]
    figures = [
        f"{series.name!r}: {series.heading}" + (", with its limits" if series.bounds else "")
        for series in sorted(found, key=lambda series: series.column)
    ]
    if len(figures) > 30:
        figures[20:-3] = [f"... and {len(figures) - 23:,} more like these ..."]
    used = {*roles, *(column for series in found for column in (series.column, *series.bound_columns))}
    ignored = [column for column in range(len(sheet.header.stacks)) if column not in used]
    ignored = [column for column in ignored if sheet.header.stacks[column] or any(sheet.columns[column].values)]
    job.understood[:0] = lines + figures
    if ignored:
        job.understood.insert(len(lines + figures), f"Ignored columns: {listed(list(map(name, ignored)), 30)}.")
    if job.options.year and ("period" in layout.keys or any(series.heading.period for series in found)):
        job.say("--year was used only where the table gives no period.")
    return ignored


def _two_values_remedy(sheet: Sheet, ignored: list[int]) -> str:
    varied = [column for column in ignored if len(sheet.columns[column].values) > 1]
    if not varied:
        return "Remove one, or tell them apart with a subgroup or source column."
    column = min(varied, key=lambda column: len(sheet.columns[column].values))
    return (
        f"Remove one; or if an ignored column such as {sheet.header.name(column)!r} tells them apart, give it a role,"
        f" as in --column subgroup={letter(column)} or --column place={letter(column)}."
    )


def _place_names(layout: Layout, source: str, measures: list[Facts]) -> pa.Table:
    regions: dict[str, str | None] = {}
    for facts in measures:
        for (its_source, place), region in facts["source"].pair(facts["place"]).pair(facts["region"]).values:
            if its_source == source:
                regions[place] = regions.get(place) or (region if region and not is_total(region) else None)
    kind = "subnational" if layout.subnational else None
    names = ({"place": name, "name_in_file": name, "region": region, "kind": kind} for name, region in regions.items())
    return from_rows("place_names", names)
