"""What each series measures, where its own labels leave the event, the age or the unit unsaid."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.heading_text import Text
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.tables import evidence, told
from firstyear.loaders.tables.cube import Cube
from firstyear.loaders.tables.meaning import events, infancy
from firstyear.loaders.tables.meaning.context import TITLE, Context
from firstyear.loaders.tables.meaning.roles import Roles
from firstyear.loaders.tables.meaning.series import OTHER, UNCLEAR, Series
from firstyear.loaders.tables.meaning.table import Table
from firstyear.loaders.tables.table_reading import Job
from firstyear.warehouse.errors import Choice


def complete(job: Job, cube: Cube, context: Context, roles: Roles, found: list[Series]) -> None:
    """Give each series its event, form, age, sex and unit, or else its `gap`."""
    _sort_out(job, found)
    families = _families([series for series in found if not series.gap])
    age = roles.one("age")
    ages = (
        [label for label in age.labels.values[:1000] if label in age.meanings or evidence.parts_of([label])]
        if age
        else []
    )
    table = Table(context, list(families), ages, _is_plain(cube, roles, found))
    for family in sorted(families, key=lambda each: each.heading.form == "rate"):  # A rate may follow its count.
        events.give_event(family, table)
        if not family.gap:
            events.give_form(family, table)
        if not family.gap and family.heading.event == "deaths" and not family.heading.age:
            infancy.give_age(family, table)
        if not family.gap and family.heading.event == "population":
            infancy.check_population(family, table)
        for series in families[family]:
            series.heading = replace(family.heading, period=series.heading.period, month=series.heading.month)
            series.gap, series.why, series.is_guessed = family.gap, family.why, family.is_guessed
            series.is_plain = table.is_plain and series.is_headed
    live = [series for series in found if not series.gap]
    _give_sex(job, context, roles, live)
    _give_units(job, context, live)
    _refuse_unit_in_notes(job, cube, live)


def _sort_out(job: Job, found: list[Series]) -> None:
    """Apply what the user said of `*`, and leave out what the labels alone show to be of no use."""
    star = told.of_unexplained(job)
    for series in found:
        heading = series.heading
        if star and not heading.is_clear and _is_chosen(series):
            series.heading = told.added_to(heading, star)
        elif star and heading.is_clear and not heading.settled and not _is_whole(heading, star):
            series.heading = _as_told(heading, star)
        elif heading.other or (heading.rest == "all ages" and heading.event not in (None, "births")):
            series.gap = OTHER
        elif heading.names:
            series.gap = UNCLEAR


def _families(found: list[Series]) -> dict[Series, list[Series]]:
    """Series that differ only by year, month or name are judged as one, on all their figures."""
    alike: dict[Heading, list[Series]] = defaultdict(list)
    for series in found:
        alike[replace(series.heading, period=None, month=None)].append(series)
    return {
        replace(group[0], heading=heading, cells=np.concatenate([each.cells for each in group]))
        if len(group) > 1
        else replace(group[0]): group
        for heading, group in alike.items()
    }


def _is_plain(cube: Cube, roles: Roles, found: list[Series]) -> bool:
    """Marriages or a crude rate show a table of everyone's events, and a bare `Number` one that needs its title."""
    others = [*(series.heading for series in found), *map(parse_heading, cube.unread)]
    is_of_everyone = any(vocabulary.OTHER_SUBJECTS.get(said.other or "") == "everyone" for said in others)
    causes = (vocabulary.words_of(label) for each in roles.all("cause") for label in each.labels.values[:500])
    is_of_everyone |= not any(said.event == "births" for said in others) and any(
        vocabulary.find(vocabulary.ADULT_CAUSES, cause) for cause in causes
    )
    is_vague = any(said.form == "count" and said.is_clear and not said.event and not said.age for said in others)
    return roles.are_documented and not is_of_everyone and not is_vague


def _is_whole(heading: Heading, star: Heading) -> bool:
    """Whether it says all that `*` would. A unit, or `deaths` of what is headed `mortality`, still adds to it."""
    adds = (star.per and not heading.per and heading.form != "count") or (heading.form == "mortality" and not star.age)
    return heading.event in ("births", "population") or bool(
        heading.says_what and (heading.age or heading.event not in (None, "deaths")) and not adds
    )


def _is_chosen(series: Series) -> bool:
    """Whether its labels that are not understood have no rivals, so that `*` can mean nothing else."""
    return all(
        len(each.labels.values) == 1 or (each.columns and parse_heading(label).is_clear)
        for each, label in series.labels
    )


def _as_told(heading: Heading, star: Heading) -> Heading:
    """`Rate` stays a rate, and `Number` a count, whatever they are said to be of."""
    if not (heading.form or heading.event):
        return told.added_to(heading, star)
    if heading.event and star.event in ("births", "population"):
        return heading
    form = star.form or "count" if heading.form in (None, "mortality") else heading.form
    event = heading.event if heading.event not in (None, "deaths") else star.event or "deaths"
    return replace(heading.over(star), event=event, form=form, settled=True)


def _give_sex(job: Job, context: Context, roles: Roles, live: list[Series]) -> None:
    if (
        roles.one("sex")
        or any(series.heading.sex for series in live)
        or all(series.heading.settled and series.is_headed for series in live)
    ):
        return
    if found := next(((said.sex, where) for said, where in context.subjects if said.sex), None):
        job.assume("The sex is {}, from the {}.".format(*found))
        for series in live:
            series.heading = replace(series.heading, sex=found[0])


def _give_units(job: Job, context: Context, live: list[Series]) -> None:
    title, unit = context.units, told.unit(job)
    counts = [series for series in live if series.heading.form != "rate"]
    if title.scale and unit is None and counts and not any(series.heading.scale for series in counts):
        if len({series.heading.measure for series in live}) > 1:
            raise _which_unit(job, "the title", title.scale)
        unit = title.scale
        job.assume(f"The counts are in units of {unit:,.0f}, from the {TITLE}.")
    for series in live:
        heading = series.heading
        if heading.form == "rate":
            series.heading = replace(heading, scale=None, per=heading.per or job.mapping.rates_per or title.per)
        else:
            series.heading = replace(heading, scale=heading.scale or unit)
        if heading.density and not series.heading.per:
            series.gap = OTHER


def _refuse_unit_in_notes(job: Job, cube: Cube, live: list[Series]) -> None:
    """`Figures in thousands` below the table may be about any of its columns."""
    counts = [series for series in live if series.heading.form == "count" and series.heading.event != "population"]
    if not counts or any(series.heading.scale for series in counts):
        return
    for line in (line for line in [*cube.title, *cube.notes[:20]] if len(line.split()) <= 6):
        text = Text(line)
        if (scale := text.cut_units().scale) and not text.cut(vocabulary.QUALIFIERS["rounded"]):
            raise _which_unit(job, "a note", scale)


def _which_unit(job: Job, where: str, scale: float) -> Exception:
    remedy = f"Give --unit {scale:.0f} if all the counts are in that unit, or --unit 1 if none is."
    choices = [Choice("all the counts are in that unit", {"unit": f"{scale:.0f}"}), Choice("none is", {"unit": "1"})]
    return job.ask(f"{where} speaks of units of {scale:,.0f}", remedy, choices)
