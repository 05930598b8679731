"""From a cube's meaning to its readings: one for each source, with the totals over places in one of their own."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from firstyear.loaders.files import tabular
from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.age_labels import UNITS
from firstyear.loaders.labels.categories import is_total
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.places import canonical
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import cohorts, evidence, keys, nesting, plausibility, times, told
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.core_tables import TABLE_OF, core_table, with_perinatal
from firstyear.loaders.tables.cube import Area
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.meaning.definitions import definitions_in
from firstyear.loaders.tables.meaning.series import Series, leaving_out
from firstyear.loaders.tables.meaning.subgroups import Parts
from firstyear.loaders.tables.melting import Meaning, melt
from firstyear.loaders.tables.table_reading import Job, naming
from firstyear.warehouse.errors import Choice, InputError, Question
from firstyear.warehouse.schema import from_rows

TOTALS, LINKED = "totals", "linked"


@dataclass
class _Writer:
    job: Job
    meaning: Meaning
    context: Context
    found: list[Series]
    parts: Parts
    source: str | None
    age_unit: str | None

    def read_keys(self, facts: Facts, areas: dict[str, Area]) -> None:
        job, period = self.job, self.meaning.roles.one("period")
        times.read_periods(job, facts, self.context, header=period.name if period else "")
        keys.read_places(job, facts, self.context, areas)
        facts.columns["source"] = facts["source"].map(lambda label: label or self.source or keys.default_source(job))
        keys.read_sexes(job, facts)
        keys.read_causes(facts)
        keys.read_bands(job, facts, self.age_unit or ("years" if self._has_population_by_age() else None))
        times.read_births(job, facts)
        if facts.measure == "deaths":
            cohorts.tidy_cohorts(job, facts)
        if any(heading.event in ("stillbirths", "perinatal") for heading in facts["heading"].values):
            cube = self.meaning.cube
            stated = definitions_in(cube.title + cube.notes)
            stated = (
                stated
                if stated.changed or not job.notes
                else max(stated, definitions_in(job.notes), key=lambda each: (bool(each.changed), bool(each.before)))
            )
            in_rows = facts.columns.get("definition", Column.constant(None, len(facts)))
            own = facts["heading"].pair(in_rows).map(lambda pair: pair[0].definition or pair[1])
            facts.columns["definition"] = own.pair(facts["period"]).map(lambda pair: pair[0] or stated.of(pair[1]))
            if stated.before:
                change = f" until {stated.changed}, and from {stated.after} since" if stated.changed else ""
                job.say(f"Stillbirths count from {stated.before}{change}, as the notes say.")
        if missing := len(facts) - np.count_nonzero(facts.known):
            job.say(f"Cells of {facts.measure} that are blank or marked count as unknown, not as zero: {missing:,}.")

    def _has_population_by_age(self) -> bool:
        """Whether single ages each have a population of their own, and so are years."""
        age = self.meaning.roles.one("age")
        if not age or len(age.labels.values) < 2 or not all(map(str.isdigit, age.labels.values)):
            return False
        values = self.meaning.cube.values
        return any(
            series.heading.event == "population" and len(values.take(series.cells[: len(age.labels.values)]).values) > 1
            for series in self.found
        )

    def write(
        self, measures: dict[str, Facts], branch: str, areas: dict[str, Area]
    ) -> list[tuple[Reading, list[np.ndarray]]]:
        """Each reading with the rows that it holds."""
        by_source: dict[tuple[str, bool], dict[str, Facts]] = defaultdict(dict)
        for measure, facts in measures.items():
            sources = facts["source"].pair(facts["heading"].map(lambda heading: bool(heading.linked)))
            for code, key in enumerate(sources.values):
                by_source[key][measure] = facts.only(sources.codes == code) if len(sources.values) > 1 else facts
        written = []
        for (source, is_linked), own in by_source.items():
            reading = Reading(
                source, branch=": ".join(filter(None, (LINKED * (is_linked and len(by_source) > 1), branch)))
            )
            reading.parent = None if areas else nesting.whole_of(list(own.values()))
            tables = {measure: self._core_table(facts) for measure, facts in own.items()}
            perinatal = tables.pop("perinatal", None)
            reading.tables = {TABLE_OF[measure]: table for measure, table in tables.items()}
            if perinatal is not None:
                reading.tables["stillbirths"] = with_perinatal(tables.get("stillbirths"), perinatal)
            if "deaths" in own and cohorts.by_birth_month(own["deaths"]):
                reading.tables["coverage"] = cohorts.coverage(own["deaths"])
            reading.tables["place_names"] = self._place_names(list(own.values()), areas, reading.parent)
            if reading.parent:
                self.job.say(f"{reading.parent!r} was taken as the whole, and is the region of the other places.")
            used = {subgroup for facts in own.values() for subgroup in facts["subgroup"].values}
            if rows := [
                {"subgroup": name, **group._asdict()}
                for name in self.parts
                if name in used
                for group in self.parts[name]
            ]:
                reading.tables["groups"] = from_rows("groups", rows)
            written.append((reading, [facts.rows for facts in own.values()]))
        return written

    def _core_table(self, facts: Facts) -> pa.Table:
        """Where a cell has two values, a column that was ignored may tell them apart."""
        cube = self.meaning.cube
        varied = sorted(
            (each for each in self.meaning.roles.all(None) if each.letter and len(each.labels.values) > 1),
            key=lambda each: len(each.labels.values),
        )
        names = {each.name or f"column {each.letter}": told.reference(cube, each) for each in varied[:3]} | dict(
            list(cube.unread.items())[:3]
        )
        names = {
            name: reference for name, reference in names.items() if plain(name) not in UNITS
        }  # Days are no groups.
        remedy = "Keep one of them with --where."
        if names:
            name, reference = next(iter(names.items()))
            remedy = f"If the ignored column {name!r} tells them apart, give it a role: --column subgroup={reference}."
        try:
            return core_table(self.job, facts, remedy)
        except InputError as error:
            if not error.problem.startswith("two values"):
                raise
            choices = [
                naming(f"{name!r} gives groups within a place", f"subgroup={reference}")
                for name, reference in names.items()
            ]
            choices += keys.without_clashes(facts)
            raise Question(error.file, error.problem, error.remedy, choices, row=error.row) from None

    def _place_names(self, measures: list[Facts], areas: dict[str, Area], whole: str | None) -> pa.Table:
        place = self.meaning.roles.one("place")
        is_part = place and plain(place.name) in vocabulary.SUBNATIONAL - {"state", "estado", "states", "estados"}
        regions: dict[str, str | None] = {}
        for facts in measures:
            for name, region in facts["place"].pair(facts["region"]).values:
                regions[name] = regions.get(name) or (
                    region if region and not is_total(region) and region != name else None
                )
        if tabular.is_workbook(self.job.file) and not any(regions.values()) and not areas:
            regions |= {name: canonical(holder) for name, holder in nesting.holders_of(measures).items()}
        countries = [name for name in regions if is_part and evidence.is_country(name)]
        # Among provinces, the one country at the head or foot of the list is no province.
        if len(countries) == 1 < len(regions) - 1 and countries[0] in (next(iter(regions)), next(reversed(regions))):
            whole = whole or countries[0]
        rows, namesake = [], nesting.namesake_in(measures) if len(regions) > 3 else None
        for name, region in regions.items():
            if name in areas:
                rows.append(areas[name]._asdict() | {"name_in_file": areas[name].name_in_file or name})
            elif name == namesake:
                rows.append({"place": name, "name_in_file": name, "region": region, "kind": "subnational"})
            elif (is_part or region) and name != whole:
                rows.append(
                    {"place": name, "name_in_file": name, "region": region, "kind": "subnational" if is_part else None}
                )
        return from_rows("place_names", rows)


def write_readings(
    job: Job,
    meaning: Meaning,
    context: Context,
    found: list[Series],
    parts: Parts,
    *,
    source: str | None,
    age_unit: str | None,
) -> list[Reading]:
    writer = _Writer(job, meaning, context, found, parts, source, age_unit)
    own: dict[str, Facts] = {}
    totals: dict[str, Facts] = {}
    for measure in TABLE_OF:
        if series := [series for series in found if series.heading.measure == measure]:
            facts = own[measure] = melt(job, meaning, series)
            if measure == "rate":
                facts.drop(~facts.known, "no figures")
            if (over_places := keys.take_totals(facts)) is not None:
                totals[measure] = over_places
    keys.tell_places_apart(job, list(own.values()))
    whole = keys.name_totals(list(totals.values()), job.options.place or (context.place or [None])[0]) if totals else ""
    if not any(map(len, own.values())):
        own, totals = totals, {}
    written = _write_checked(writer, own, "")
    if not written:
        remedy = "Check that it holds figures for the first year of life, by year or by month."
        raise job.error(f"every row was skipped ({', '.join(meaning.ledger.skipped([]))})", remedy)
    if totals:
        written += _write_totals(writer, totals, whole, [reading for reading, _ in written])
    for reading, rows in written:
        reading.rows_kept, reading.filtered = int(meaning.ledger.mask(rows).sum()), True
        reading.understood, reading.assumed = list(job.understood), list(job.assumed)
    first = written[0][0]
    first.skipped, first.findings = meaning.ledger.skipped([each for _, rows in written for each in rows]), job.findings
    return [reading for reading, _ in written]


def _write_checked(writer: _Writer, measures: dict[str, Facts], branch: str) -> list[tuple[Reading, list[np.ndarray]]]:
    job = writer.job
    areas: dict[str, Area] = {}
    for facts in measures.values():
        writer.read_keys(facts, areas)
    measures = {measure: facts for measure, facts in measures.items() if len(facts)}
    if plausibility.is_everyone(measures):
        guessed = [series for series in writer.found if series.is_guessed and series.heading.form == "count"]
        if (
            guessed
            and {"births", "deaths"} <= measures.keys()
            and plausibility.largest(measures["deaths"]) > plausibility.largest(measures["births"]) / 20
        ):
            choices = [
                naming("they are infant deaths", *plausibility.as_roles(guessed, "infant deaths")),
                Choice("only the births are to be loaded", leaving_out(guessed)),
            ]
            raise job.ask(
                "the population is of all ages, so the deaths may be too",
                "If they are infant deaths, say so: --column 'infant deaths=HEADER'.",
                choices,
            )
        del measures["population"]
        job.assume("The population was left out: it is too large to be that of infants.")
    plausibility.check(job, writer.meaning.cube, measures, writer.found)
    return writer.write(measures, branch, areas)


def _write_totals(
    writer: _Writer, totals: dict[str, Facts], whole: str, others: list[Reading]
) -> list[tuple[Reading, list[np.ndarray]]]:
    """Totals that cannot be told apart, such as several subtotals with one name, are left out."""
    job = writer.job
    findings = list(job.findings)
    try:
        written = _write_checked(writer, totals, TOTALS)
    except InputError as error:
        job.assume(f"The totals over places were left out: {error.problem}.")
        return []
    finally:
        job.findings[:] = findings
    if any(whole in facts["place"].values for facts in totals.values()):
        for reading in others:
            reading.parent = reading.parent or whole
    job.say(f"The totals over places are kept apart, in the source that ends in ': {TOTALS}'.")
    return written
