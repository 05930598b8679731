"""Every decision with its evidence, in words for the user and as a mapping file would have it."""

from __future__ import annotations

from itertools import groupby
from typing import Any

from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading, age_in_words, is_infancy, span_of
from firstyear.loaders.tables import told
from firstyear.loaders.tables.cube import Cube
from firstyear.loaders.tables.meaning import gaps
from firstyear.loaders.tables.meaning.rivals import REPEATED
from firstyear.loaders.tables.meaning.roles import ELIMINATION, Roles
from firstyear.loaders.tables.meaning.series import Series
from firstyear.loaders.tables.meaning.subgroups import standard_name
from firstyear.loaders.tables.table_reading import Job, listed
from firstyear.warehouse.schema import FIRST_BIRTHDAY

_MOST_SERIES = 30
_SHARES = ("%", "percent", "percentage", "percentages")


def give(job: Job, cube: Cube, roles: Roles, found: list[Series]) -> None:
    lines = []
    for each in roles.found:
        dimension = each.dimension
        if (
            each.role in (None, "ignore")
            or dimension.columns
            or not (dimension.letter or dimension.name or each.size > 1)
        ):
            continue
        name = (
            repr(dimension.name) if dimension.name else f"Column {dimension.letter}" if dimension.letter else "Labels"
        )
        role = (
            f"subgroup ({standard_name(dimension)})" if each.role == "subgroup" else (each.role or "").replace("_", " ")
        )
        lines.append(f"{name}: {role}, {each.how}: {listed(dimension.labels.values[:3], 3, of=each.size)}")
        if each.how == ELIMINATION:
            job.assumed.append(lines[-1])
    live = [series for series in found if not series.gap]
    figures = [
        f"{series.name or 'The figures'!r}: {series.heading}" + (f", {series.why}" if series.why else "")
        for series in live
    ]
    figures = list(dict.fromkeys(figures))
    if len(figures) > _MOST_SERIES:
        figures[20:-3] = [f"... and {len(figures) - 23:,} more like these ..."]
    job.understood[:0] = lines + figures
    if ignored := [
        each.name or f"column {each.letter}" for each in roles.all(None) if each.letter and any(each.labels.values)
    ]:
        job.say(f"Ignored columns: {listed(ignored, 30)}.")
    if guessed := [series.name for series in live if series.is_guessed]:
        job.assume(f"Taken to be of infants, as in the plain table, though nothing says so: {listed(guessed, 4)}.")
    for why, group in groupby((each for each in live if each.why.startswith("from")), lambda each: each.why):
        if kinds := dict.fromkeys(
            _kind(each) for each in group if not (each.is_headed and is_infancy(each.heading.age))
        ):
            job.assume(f"The figures were taken as {' and '.join(kinds)}, {why}.")
    if any(series.gap == "limits" and series.heading.form == "rate" for series in found):
        job.say("The rates have their limits.")
    _say_what_is_left_out(job, cube, found)


def _kind(series: Series) -> str:
    """`neonatal deaths`, without an age that its own label gives."""
    is_own = any(parse_heading(label).age for _, label in series.labels)
    heading = series.heading
    return _phrase(Heading(event=heading.event, form=heading.form, age=None if is_own else heading.age))


def _say_what_is_left_out(job: Job, cube: Cube, found: list[Series]) -> None:
    left = [series for series in found if series.gap not in (None, "limits") and series.sample]
    for gap, is_column in dict.fromkeys((series.gap, bool(series.column)) for series in left):
        names = listed([series.name for series in left if (series.gap, bool(series.column)) == (gap, is_column)], 8)
        job.say(f"{'Ignored columns' if is_column else 'Figures that were skipped'}: {names} ({gap}).")
    counts = (series for series in found if not series.gap and series.heading.form == "count")
    older = [series for series in counts if (span_of(series.heading.age or "") or (0, 0))[1] > FIRST_BIRTHDAY]

    def is_missed(series: Series) -> bool:
        """Rows of percentages and repeats add nothing to the counts beside them."""
        heading = series.heading
        adds_nothing = series.gap == REPEATED or (heading.other in _SHARES and not series.column)
        return bool(heading.mentions) and not adds_nothing and not heading.bound and not heading.settled

    unread = [name for name in cube.unread if parse_heading(name).mentions]
    gaps.warn_of(job, [series.name for series in left + older if is_missed(series)] + unread)


def as_mapping(cube: Cube, roles: Roles, found: list[Series]) -> dict[str, Any]:
    """The columns by their headers. Those that name a year are left for the next file's own headers to say."""
    columns: dict[str, list[str]] = {}
    for each in roles.found:
        if each.role and each.dimension.letter and (reference := told.reference(cube, each.dimension)):
            columns.setdefault({"measure": "indicator", "period": "year"}.get(each.role, each.role), []).append(
                reference
            )
    columns = {
        role: names
        for role, names in columns.items()
        if role == "subgroup" or (len(names) == 1 and role != "indicator")
    }
    for series in found:
        if not series.gap and series.column and not series.heading.period:
            columns.setdefault(_phrase(series.heading), []).append(series.column)
        elif not series.gap and series.why and "*" not in [name for names in columns.values() for name in names]:
            columns.setdefault(_kind(series), []).append("*")
    return {"columns": columns}


def as_told(live: list[Series]) -> list[str]:
    """The --column entries that would settle these series as what they were taken for."""
    return list(
        dict.fromkeys(f"{_phrase(each.heading)}={each.column}" if each.column else f"{_kind(each)}=*" for each in live)
    )


def _phrase(heading: Heading) -> str:
    what = {"perinatal": "perinatal deaths"}.get(heading.event or "", heading.event)
    if heading.form == "rate":
        what = {"stillbirths": "stillbirth rate", "perinatal": "perinatal rate"}.get(heading.event or "", "rate")
    units = (heading.per and f"per {heading.per:.0f}", {1e3: "thousands", 1e6: "millions"}.get(heading.scale or 0))
    return " ".join(part for part in (heading.sex, heading.age and age_in_words(heading.age), what, *units) if part)
