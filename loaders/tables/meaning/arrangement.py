"""Roles that depend on what the figures turned out to be: beside births alone, an age is the mother's."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.groups import dimension_from_labels, group_of
from firstyear.loaders.labels.headings import is_infancy, span_of
from firstyear.loaders.labels.key_headers import age_edge_unit, age_unit, key_role, roles_in
from firstyear.loaders.labels.numbers import is_number, missing_flag
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.tables import evidence, told
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Dimension
from firstyear.loaders.tables.meaning.context import TITLE, Context
from firstyear.loaders.tables.meaning.roles import ELIMINATION, HEADER, LABELS, TOLD, Found, Roles
from firstyear.loaders.tables.meaning.series import UNCLEAR, Series
from firstyear.loaders.tables.table_reading import Job, listed

_QUARTERS = {name: f"Q{n}" for n, roman in enumerate(("i", "ii", "iii", "iv"), 1) for name in (str(n), roman)}


def join_age_edges(job: Job, roles: Roles) -> str | None:
    """A pair like `age_from` and `age_to` gives the ages, unless a column of labels does. Gives the ages' unit."""
    said = [age_edge_unit(role) for role, _ in told.entries(job) if (key_role(role) or "").startswith("age")]
    unit, age = next(filter(None, said), None), roles.one("age")
    edges = {each.role: each for each in roles.found if each.role in ("age_from", "age_to")}
    roles.move("age_from", None)
    roles.move("age_to", None)
    if not edges or (age and all(each.how != TOLD for each in edges.values())):
        return unit or (age_unit(age.name) if age else None)
    names = [each.dimension.name for each in edges.values()]
    if len(edges) == 1:
        remedy = "Name both ends with --column age_from=HEADER and --column age_to=HEADER."
        raise job.error(f"{names[0]!r} gives only one end of each age band", remedy)
    if len(units := set(map(age_edge_unit, names)) - {None}) > 1:
        raise job.error(f"{listed(names)} are in different units", "Give both ends in one unit.")
    roles.move("age", None)
    first, last = edges["age_from"], edges["age_to"]
    labels = first.dimension.labels.pair(last.dimension.labels).map(lambda pair: _age_label(*pair))
    first.dimension, first.role, last.role = (
        replace(first.dimension, labels=labels, letter="", name=" to ".join(names)),
        "age",
        "ignore",
    )
    return unit or next(iter(units), None)


def _age_label(start: str, end: str) -> str:
    """Whether a band includes its upper age is settled with its neighbours, as for any label."""
    if start == end or not is_number(start):
        return start
    return f"{start}+" if not end or missing_flag(end) or fold(end) in ("inf", "+") else f"{start}-{end}"


def arrange_times(roles: Roles, live: list[Series]) -> None:
    """Where no dimension is headed as the period, another may still hold it."""
    for each in roles.found:
        if each.role == "quarter":
            labels = each.dimension.labels.map(lambda label: _QUARTERS.get(plain(label), label))
            each.dimension, each.role = replace(each.dimension, labels=labels), None if roles.one("month") else "month"
        if (
            each.role == "period"
            and not each.is_certain
            and (roles.one("date") or all(series.heading.period for series in live))
        ):
            each.role = None
    if not roles.one("period") and not any(series.heading.period for series in live):
        month = roles.one("month")
        if all(series.heading.event != "deaths" for series in live) and roles.one("birth_year"):
            roles.move("birth_year", "period")
        elif roles.one("date"):
            roles.move("date", "period")
        elif month and any(
            parse_period(label) or re.search(r"\d{4}|[^\W\d]{3}[- ]\d\d$", label) for label in month.labels.values
        ):
            roles.move("month", "period")
    roles.move("date", None)
    if (
        all(series.heading.event != "deaths" for series in live)
        and not roles.one("month")
        and not roles.one("birth_year")
    ):
        is_dated = roles.one("period") or any(series.heading.period for series in live)
        has_years = any(parse_period(label) for each in roles.all("birth_month") for label in each.labels.values)
        roles.move("birth_month", "period" if has_years and not is_dated else "month")


def arrange_definitions(roles: Roles, live: list[Series]) -> None:
    """Counts under two definitions can stand side by side. Rates cannot, and are then left as subgroups."""
    unborn = [series for series in live if series.heading.event in ("stillbirths", "perinatal")]
    are_counts = unborn == [series for series in live if series.heading.event != "births"] and all(
        series.heading.form == "count" for series in unborn
    )
    for each in roles.found if unborn else ():
        is_free = each.role is None or (each.how == ELIMINATION and are_counts)
        if is_free and key_role(each.dimension.name) == "definition" and not roles.one("definition"):
            each.role, each.how = "definition", HEADER


def arrange_places(job: Job, roles: Roles) -> None:
    if not roles.one("place") and roles.one("code") and not (roles.one("region") and _is_coded(roles)):
        roles.move("code", "place")
    elif not roles.one("place"):
        for each in (each for each in roles.found if each.role == "region"):
            names_the_place = job.options.place is None and each.how != TOLD
            if names_the_place or len(set(each.dimension.labels.values) - {""}) > 1:
                each.role = "place"
    if (place := roles.one("place")) and "" in place.labels.values and not place.meanings:
        _fill_blank_places(roles, place)


def _fill_blank_places(roles: Roles, place: Dimension) -> None:
    """Where a blank stands for `all` in other dimensions too, or in the first rows, it is the whole area."""
    region, unused = (
        roles.one("region"),
        (each for each in roles.all(None) if key_role(each.name) in ("place", "region")),
    )
    for wider in [*filter(None, [region]), *sorted(unused, key=lambda each: -len(each.labels.values))]:
        place.labels = place.labels.pair(wider.labels).map(lambda pair: pair[0] or pair[1])
    others = (each for each in roles.keys if each is not place and each is not region and each is not roles.one("code"))
    if not place.labels.at(0) or any(
        "" in each.labels.values and len(each.labels.values) > 1 and each is not roles.one("period") for each in others
    ):
        place.labels = place.labels.map(lambda label: label or "Total")


def _is_coded(roles: Roles) -> bool:
    """Whether a code that the plain table does not know only stands for the region beside it."""
    code, region = roles.one("code"), roles.one("region")
    return bool(code and region and len(code.labels.values) == len(region.labels.values) and plain(code.name) != "code")


def arrange_ages(job: Job, context: Context, roles: Roles, found: list[Series], size: int) -> None:
    """Births have no age but the mother's, and neither have figures that are said to be of infants."""
    live = [series for series in found if not series.gap]
    if (age := roles.one("age")) and not age.meanings:
        is_ageless = all(series.heading.event != "deaths" and series.heading.event != "population" for series in live)
        is_said = all(series.heading.event != "deaths" or series.heading.age for series in live)
        name = _banded_by(context, age.labels.values)
        if (is_ageless and not any(map(evidence.is_infant_age, age.labels.values[:50]))) or (is_said and name):
            roles.move("age", "subgroup")
    for each in roles.found:
        if each.role == "subgroup" and "age" in roles_in(each.dimension.name) and not each.dimension.meanings:
            each.dimension = replace(each.dimension, standard=_banded_by(context, each.dimension.labels.values))
    aged = [
        series
        for series in live
        if series.heading.event in ("births", "stillbirths", "perinatal") and series.heading.age
    ]
    if not aged:
        return
    labels = [series.heading.age or "" for series in aged]
    name, codes = _banded_by(context, labels), np.full(size, len(aged), np.int32)
    for at, series in enumerate(aged):
        codes[series.cells] = at
        if not name and series.heading.age != "total" and not is_infancy(series.heading.age):
            series.gap = UNCLEAR
        series.heading = replace(series.heading, age=None)
    if name:
        roles.found.append(Found(Dimension(name, Column.coded([*labels, "Total"], codes)), "subgroup", LABELS))


def _banded_by(context: Context, labels: list[str]) -> str | None:
    """The dimension of bands that are no ages at death."""
    parts = evidence.parts_of(labels)
    if name := dimension_from_labels(parts):
        return name
    groups = [group_of("mother_age", label, parts) for label in parts]
    edges = [edge for group in groups for edge in (group.from_value, group.to_value) if edge]
    if (
        not edges
        or min(edges) < 10
        or max(edges) > 70
        or any(evidence.is_infant_age(label) or (span_of(label) or (0, 1e9))[1] < 2000 for label in parts)
    ):
        return None
    if "gestation" in context.dimensions and "mother_age" not in context.dimensions:
        return "gestation"
    return (
        "father's age"
        if re.search(r"(?i)father|padre|père|vater", " ".join([*context.title, context.name]))
        else "mother_age"
    )


def narrow_to_group(job: Job, context: Context, roles: Roles, live: list[Series], size: int) -> None:
    """`Deaths by age (Maori population)` are a subgroup's, where it is the title that says what they are."""
    group = context.subjects[0][0].group
    if group and not roles.all("subgroup") and all(series.why == f"from the {TITLE}" for series in live):
        name = word_lists.by_word("group_labels").get(group, "group")
        roles.found.append(Found(Dimension(name, Column.constant(group.title(), size)), "subgroup", LABELS))
        job.assume(f"The figures are of the subgroup {group.title()!r}, from the {TITLE}.")


def refuse_ages_as_groups(job: Job, roles: Roles, live: list[Series]) -> None:
    for dimension in roles.all("subgroup"):
        labels = dimension.labels.values[:200]
        has_older = any(evidence.is_age(label) and (span_of(label) or (0, 0))[0] >= 365 for label in labels)
        if (
            any(map(is_infancy, evidence.parts_of(labels)))
            and has_older
            and not dimension.meanings
            and any(each.heading.event == "deaths" for each in live)
        ):
            reference = dimension.letter or dimension.name
            raise job.error(
                f"column {reference} holds ages at death, not groups of infants", f"Give --column age={reference}."
            )
