"""Each column's role: from what the user said, and otherwise from its header."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.categories import UNKNOWN, is_total
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.header import Header, letter
from firstyear.loaders.tables.headings import (
    Heading,
    age_edge_unit,
    age_unit,
    key_role,
    parse_heading,
    parse_stack,
    units_in,
)
from firstyear.loaders.tables.sheet import Sheet
from firstyear.loaders.tables.table_reading import Job, listed

_ROLES = "place, region, source, year, month, sex, subgroup, age, birth_year, birth_month, cause, indicator, ignore"


@dataclass
class Layout:
    keys: dict[str, int] = field(default_factory=dict)  # Columns by role.
    subgroups: list[int] = field(default_factory=list)
    figures: dict[int, Heading] = field(default_factory=dict)
    named: set[int] = field(default_factory=set)  # The columns whose role the user gave.
    otherwise: Heading | None = None  # What the user said of figures whose header does not say what they are.
    age_unit: str | None = None
    subnational: bool = False

    @property
    def key_columns(self) -> list[int]:
        return sorted([*self.keys.values(), *self.subgroups])


def lay_out(job: Job, sheet: Sheet) -> Layout:
    header, layout = sheet.header, Layout()
    _apply_names(job, header, layout)
    candidates: dict[str, list[int]] = defaultdict(list)
    for column, stack in enumerate(header.stacks):
        if column in layout.named or job.mapping.ignore_others or not stack:
            continue
        if role := key_role(" ".join(stack)) or key_role(stack[-1]):
            by_residence = role in ("place", "region") and _is_residence(sheet.columns[column].values)
            candidates["subgroup" if by_residence else role].append(column)
        elif heading := parse_stack(stack):
            layout.figures[column] = heading
    layout.figures = dict(sorted(layout.figures.items()))
    layout.subgroups = layout.subgroups or candidates.get("subgroup", [])
    if "place" not in layout.keys:
        _nest_places(header, candidates)
    for role, columns in candidates.items():
        if (
            role != "subgroup"
            and role not in layout.keys
            and (chosen := _choose(job, sheet, role, columns)) is not None
        ):
            layout.keys[role] = chosen
    _find_months_across(job, layout)
    _find_period(job, sheet, layout)
    _find_place(job, sheet, layout)
    _find_indicator(sheet, layout)
    if "age" in layout.keys:
        layout.age_unit = layout.age_unit or age_unit(header.name(layout.keys["age"]))
    _find_age_edges(job, header, layout)
    measures = {heading.measure for heading in layout.figures.values()}
    if measures == {"births"} and "age" in layout.keys and not layout.keys.keys() & {"age_to", "indicator"}:
        layout.subgroups.append(layout.keys.pop("age"))  # Births have no age but the mother's.
    if "month" in layout.keys:
        layout.keys.pop("quarter", None)
    return layout


def _is_residence(labels: list[str]) -> bool:
    """Whether a column headed like a place, such as `Area`, holds only urban and rural."""
    names = {plain(label) for label in labels[:1000] if label and not is_total(label)} - UNKNOWN
    return bool(names) and names <= vocabulary.RESIDENCES


def _nest_places(header: Header, candidates: dict[str, list[int]]) -> None:
    """Of a state and a county, the county is the place and the state its region."""
    levels = {
        level: column
        for column in candidates.get("place", ())
        for level, names in enumerate(vocabulary.LEVELS)
        if plain(header.name(column)).removesuffix(" name") in names
    }
    if len(levels) == len(candidates.get("place", ())) > 1:
        *_, wider, finest = (levels[level] for level in sorted(levels))
        candidates["place"] = [finest]
        candidates.setdefault("region", [wider])


def _find_age_edges(job: Job, header: Header, layout: Layout) -> None:
    """A pair like `age_from` and `age_to` gives the ages, unless a column of labels does."""
    edges = {role: layout.keys.pop(role) for role in ("age_from", "age_to") if role in layout.keys}
    if not edges or ("age" in layout.keys and layout.named.isdisjoint(edges.values())):
        return
    names = [header.name(column) for column in edges.values()]
    if len(edges) == 1:
        remedy = "Name both ends with --column age_from=HEADER and --column age_to=HEADER."
        raise job.error(f"{names[0]!r} gives only one end of each age band", remedy, header.rows[-1])
    if len(units := set(map(age_edge_unit, names)) - {None}) > 1:
        raise job.error(f"{listed(names)} are in different units", "Write both ends in one unit.", header.rows[-1])
    layout.keys |= {"age": edges["age_from"], "age_to": edges["age_to"]}
    layout.age_unit = layout.age_unit or next(iter(units), None)


def _apply_names(job: Job, header: Header, layout: Layout) -> None:
    entries = {}
    for entry in job.options.column:
        role, equals, name = (part.strip() for part in entry.partition("="))
        if not (role and equals and name):
            raise job.error(f"{entry!r} does not name a column", "Give --column ROLE=HEADER, as in births='Live born'.")
        if name == "*":
            layout.otherwise = _named_heading(job, role)
        else:
            entries[_find_column(job, header, name)] = role  # The last word on a column stands.
    for column, role in entries.items():
        layout.named.add(column)
        key = key_role(role)
        if key == "subgroup":
            layout.subgroups.append(column)
        elif key and layout.keys.setdefault(key, column) != column:
            both = listed([header.name(layout.keys[key]), header.name(column)])
            raise job.error(f"two columns were named as the {role}: {both}", "Name only one.")
        elif key:
            layout.age_unit = (age_edge_unit(role) if key.startswith("age") else None) or layout.age_unit
        elif plain(role) != "ignore":
            said, own = _named_heading(job, role), parse_stack(header.stacks[column])
            if own is None or said.age or (said.measure and own.measure not in (None, said.measure)):
                own = replace(own or units_in(header.name(column)), measure=None)
            if said.measure not in (None, "rate"):
                own = replace(own, per=None, density=None, age=own.age if said.measure != "births" else None)
            layout.figures[column] = said.over(own)


def _named_heading(job: Job, role: str) -> Heading:
    if (heading := parse_heading(role)) is None:
        remedy = f"Use one of {_ROLES}; or say what the figures are, as in births, imr or 'male deaths 1-6 days'."
        raise job.error(f"{role!r} is not a role that a column can have", remedy)
    return heading


def _find_column(job: Job, header: Header, name: str) -> int:
    columns = range(len(header.stacks))
    for found in (
        [column for column in columns if header.name(column) == name],
        [column for column in columns if letter(column) == name],
        [column for column in columns if plain(header.name(column)) == plain(name) != ""],
        [column for column in columns if plain(name) in map(plain, header.stacks[column][-1:])],
    ):
        if len(found) > 1:
            letters = ", ".join(map(letter, found))
            raise job.error(f"several columns are headed {name!r}", f"Name the one you mean by its letter: {letters}.")
        if found:
            return found[0]
    remedy = f"Give a column's letter, or one of: {listed([header.name(column) for column in columns], 30)}."
    raise job.error(f"there is no column {name!r}", remedy, header.rows[0])


def _choose(job: Job, sheet: Sheet, role: str, columns: list[int]) -> int | None:
    columns = [column for column in columns if any(sheet.columns[column].values)] or columns[: role == "period"]
    first = sheet.columns[columns[0]] if columns else None
    if first is None or all(a == b for other in columns[1:] for a, b in first.pair(sheet.columns[other]).values):
        return columns[0] if columns else None
    names = [sheet.header.name(column) for column in columns]
    if role != "period" and list(map(plain, names)).count(role) == 1:
        return columns[list(map(plain, names)).index(role)]
    if role in ("code", "date", "flag"):
        return None
    remedy = f"Say which, as in --column {role}={letter(columns[-1])}."
    raise job.error(f"several columns could be the {role}: {listed(names)}", remedy, sheet.header.rows[0])


def _find_months_across(job: Job, layout: Layout) -> None:
    bare = {column: heading for column, heading in layout.figures.items() if (heading.age or "").isdigit()}
    if {int(heading.age or 0) for heading in bare.values()} == set(range(1, 13)) and not job.mapping.age_unit:
        layout.figures |= {column: replace(said, age=None, month=said.age) for column, said in bare.items()}
        job.say("The columns numbered 1 to 12 were read as the months of the year.")


def _find_period(job: Job, sheet: Sheet, layout: Layout) -> None:
    """Where no column is headed as the period, another may still hold it."""
    keys, date = layout.keys, layout.keys.pop("date", None)
    if "period" in keys or any(heading.period for heading in layout.figures.values()):
        return
    only_births = all(heading.measure == "births" for heading in layout.figures.values())
    if only_births and keys.keys() & {"birth_year", "birth_month"}:
        for old, new in (("birth_year", "period"), ("birth_month", "month")):
            if old in keys:
                keys[new] = keys.pop(old)
    if "period" in keys:
        return
    if date is not None:
        keys["period"] = date
    elif "month" in keys and any(
        parse_period(label) or re.search(r"\d{4}|[^\W\d]{3}[- ]\d\d$", label)
        for label in sheet.columns[keys["month"]].values
    ):
        keys["period"] = keys.pop("month")
    elif _is_unheaded(sheet, layout) and job.options.year is None:
        labels = list(filter(None, sheet.columns[0].values))
        if sum(parse_period(label) is not None for label in labels[:1000]) > len(labels[:1000]) / 2:
            keys["period"] = 0


def _find_place(job: Job, sheet: Sheet, layout: Layout) -> None:
    keys = layout.keys
    if "place" not in keys and "code" in keys:
        keys["place"] = keys.pop("code")
    elif "place" not in keys and "region" in keys:
        names_the_place = job.options.place is None and keys["region"] not in layout.named
        if names_the_place or len(set(sheet.columns[keys["region"]].values) - {""}) > 1:
            keys["place"] = keys.pop("region")
    if "place" in keys:
        layout.subnational = plain(sheet.header.name(keys["place"])) in vocabulary.SUBNATIONAL - {"state", "estado"}


def _find_indicator(sheet: Sheet, layout: Layout) -> None:
    """An unheaded first column may say what each row holds, and a column of ages may have a row of births."""

    def measures(column: int) -> set[str | None]:
        return {said.measure for said in map(parse_heading, sheet.columns[column].values[:1000]) if said} - {None}

    if "indicator" in layout.keys:
        return
    if "age" in layout.keys and "births" in measures(layout.keys["age"]):
        layout.keys["indicator"] = layout.keys.pop("age")
    elif _is_unheaded(sheet, layout) and measures(0):
        layout.keys["indicator"] = 0


def _is_unheaded(sheet: Sheet, layout: Layout) -> bool:
    """Whether the first column has neither a header nor a role."""
    return not sheet.header.stacks[0] and 0 not in layout.named and 0 not in layout.key_columns
