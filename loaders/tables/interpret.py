"""A cube's readings: its meaning is worked out, and its cells are written as core tables."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.mapping import read_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import tidying, told
from firstyear.loaders.tables.cube import Cube, Skip
from firstyear.loaders.tables.facts import Ledger
from firstyear.loaders.tables.meaning import account, arrangement, gaps, measures, rivals, scope
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.meaning.names import split_names
from firstyear.loaders.tables.meaning.roles import assign, evident
from firstyear.loaders.tables.meaning.series import Series, find_series
from firstyear.loaders.tables.meaning.subgroups import subgroups_of
from firstyear.loaders.tables.melting import Meaning
from firstyear.loaders.tables.readings import write_readings
from firstyear.loaders.tables.table_reading import Job


def readings_of(file: InputFile, options: Options, cube: Cube, *, source: str | None = None) -> list[Reading]:
    """For a publisher's cube. `source` names it where no dimension does; by default the file's name does."""
    job = Job(file, options, read_mapping(options))
    for role, name in told.entries(job):
        if name != "*":
            dimension = told.find_dimension(job, cube, name)
            dimension.role, dimension.meanings = told.role_named(role), {}
    return interpret(job, cube, source)


def interpret(job: Job, cube: Cube, source: str | None = None) -> list[Reading]:
    ledger = Ledger(cube)
    cube = _chosen(job, cube, ledger)
    measured = [split_names(each) if evident(each).role == "measure" else [each] for each in cube.dimensions]
    cube.dimensions = [each for parts in measured for each in parts]
    context = Context(cube.title, cube.sheet, job.file.stem, [], len(tabular.sheet_names(job.file)) > 2)
    roles = assign(job, cube, context)
    context.remarks = [each.labels.values[0] for each in roles.all(None) if len(each.labels.values) == 1]
    age_unit = arrangement.join_age_edges(job, roles)
    found = find_series(job, cube, roles.all("measure"))
    measures.complete(job, cube, context, roles, found)
    gaps.require_enough(job, cube, context, found)
    arrangement.arrange_ages(job, context, roles, found, len(cube))
    arrangement.narrow_to_group(job, context, roles, _live(found), len(cube))
    arrangement.arrange_times(roles, _live(found))
    arrangement.arrange_places(job, roles)
    arrangement.arrange_definitions(roles, _live(found))
    scope.check_columns(job, cube, roles, _live(found))
    scope.check_title(job, cube, context, roles, found)
    arrangement.refuse_ages_as_groups(job, roles, _live(found))
    for each in roles.found:
        each.dimension.role = each.role  # type: ignore[assignment]
    limits = rivals.settle(job, cube, roles.keys, found)
    _skip_the_rest(cube, ledger, found)
    account.give(job, cube, roles, found)
    subgroups, parts = subgroups_of(job, roles.all("subgroup"), len(cube))
    meaning = Meaning(cube, roles, subgroups, limits, ledger)
    readings = write_readings(job, meaning, context, _live(found), parts, source=source, age_unit=age_unit)
    readings[0].mapping = account.as_mapping(cube, roles, found)
    return readings


def _live(found: list[Series]) -> list[Series]:
    return [series for series in found if not series.gap]


def _chosen(job: Job, cube: Cube, ledger: Ledger) -> Cube:
    """The cube with its labels tidied and translated, and without the cells that are not wanted."""
    assert cube.rows is not None
    tidied = replace(cube, dimensions=list(map(tidying.tidied, cube.dimensions)))
    wanted = np.ones(len(cube), bool)
    if job.options.where:
        wanted = told.wanted_cells(job, cube, tidied)
        ledger.skip(cube.rows[~wanted], "left out by --where")
    for name in job.mapping.values.keys() - {"figures"}:
        own = [
            each
            for each in tidied.dimensions
            if not each.columns and evident(each).role == told.role_named(name) is not None
        ]
        own = [each for each in own if key_role(each.name) == key_role(name)] or own
        if not own:
            raise job.error(f"the mapping translates {name!r}, but no column has that role", "Check [values] in it.")
        for each in own:
            each.role, each.labels = told.role_named(name), told.translated(each.labels, job.mapping.values[name])
            each.meanings = {**each.meanings, "skip": Skip("left out by the mapping")}
    for each in tidied.dimensions:
        skips = each.labels.map({label: said for label, said in each.meanings.items() if isinstance(said, Skip)}.get)
        for code, skip in enumerate(skips.values):
            if skip:
                ledger.skip(cube.rows[wanted & (skips.codes == code)], skip.reason)
                wanted &= skips.codes != code
    if not wanted.any():
        reasons = ", ".join(ledger.skipped([]))
        raise job.error(f"every row was skipped ({reasons})", "Check that it holds figures for the first year of life.")
    chosen = tidied if wanted.all() else tidied.take(wanted)
    for each in chosen.dimensions:
        each.meanings = {label: meaning for label, meaning in each.meanings.items() if not isinstance(meaning, Skip)}
    return chosen


def _skip_the_rest(cube: Cube, ledger: Ledger, found: list[Series]) -> None:
    assert cube.rows is not None
    for series in found:
        if series.gap and any(len(each.labels.values) > 1 and not each.columns for each, _ in series.labels):
            ledger.skip(cube.rows[series.cells], "limits of a rate" if series.heading.bound else "other indicators")
