"""A table's age labels, read together into half-open bands in days."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from firstyear.loaders.labels.age_labels import Age, Stated, parse_age
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import DAYS_IN_MONTH, FIRST_BIRTHDAY

DAYS = {"minutes": 1 / 1440, "hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": DAYS_IN_MONTH, "years": 365.25}
_STANDARD_EDGES = (1.0, 7.0, 28.0, FIRST_BIRTHDAY)


class Band(NamedTuple):
    label: str
    start: float | None  # Both are None for infants of unknown age.
    end: float | None

    @property
    def is_infant(self) -> bool:
        """False for a band that reaches past the first birthday, whose rows are to be skipped and counted."""
        return self.end is None or self.end <= FIRST_BIRTHDAY

    def columns(self) -> dict[str, Any]:
        """The band as a core table's three columns."""
        return {"age": self.label, "age_from_days": self.start, "age_to_days": self.end}


INFANT = Band("under 1 year", 0.0, FIRST_BIRTHDAY)
UNKNOWN_AGE = Band("unknown", None, None)


@dataclass
class Ages:
    bands: dict[str, Band] = field(default_factory=dict)  # By label.
    notes: list[str] = field(default_factory=list)  # What was assumed, for Reading.understood.


class _Edge(NamedTuple):
    days: float
    in_months: bool

    def meets(self, other: _Edge) -> bool:
        return abs(self.days - other.days) <= (2 if self.in_months != other.in_months else 0)


def read_ages(
    file: str, labels: Iterable[str], *, unit: str | None = None, rows: Mapping[str, int] | None = None
) -> Ages:
    """The band of every label. `unit` (a key of DAYS) is that of bare numbers; `rows` tells messages where a label is.

    In a table that goes past the first birthday, `total` and `unknown` are not infant bands.
    """
    ages, stated, rows = Ages(), {}, rows or {}
    for label in dict.fromkeys(labels):
        if (said := parse_age(label)) is None:
            remedy = "Translate it, as in '1-6 days' or 'unknown', under [values.age] in a mapping file."
            raise InputError(file, f"{label[:60]!r} is not an age band", remedy, row=rows.get(label))
        stated[label] = said
    spans = {label: said for label, said in stated.items() if said.form not in ("total", "unknown")}
    if bare := [label for label, said in spans.items() if said.upper.unit is None]:
        if unit is None and (unit := _evident_unit(list(spans.values()))):
            ages.notes.append(f"Ages with no unit, such as {bare[0]!r}, were read as {unit}.")
        if unit is None:
            remedy = "Set age_unit in a mapping file."
            raise InputError(
                file, f"the age {bare[0]!r} could be in days, months or years", remedy, row=rows.get(bare[0])
            )
        for label in bare:
            form, lower, upper = spans[label]
            spans[label] = Stated(form, Age(lower.amount, lower.unit or unit), Age(upper.amount, unit))

    birthdays = {label for label, said in spans.items() if _is_birthday(said)}
    spans = {label: said for label, said in spans.items() if label not in birthdays}
    edges, notes = _settle(spans, prefer_short=False)
    if crossing(edges.values()) and not crossing((other := _settle(spans, prefer_short=True))[0].values()):
        edges, notes = other
    ages.notes += notes
    all_ages = any(end > FIRST_BIRTHDAY for _, end in edges.values())
    for label, said in stated.items():
        if label in edges:
            if edges[label][0] >= edges[label][1]:
                raise InputError(
                    file,
                    f"the age band {label!r} ends before it starts",
                    "Leave it out with --where.",
                    row=rows.get(label),
                )
            ages.bands[label] = Band(label, *edges[label])
        elif label in birthdays:
            ages.bands[label] = Band(label, FIRST_BIRTHDAY, FIRST_BIRTHDAY + 1)
        elif all_ages:
            ages.bands[label] = Band(label, 0.0, math.inf)
        else:
            ages.bands[label] = (INFANT if said.form == "total" else UNKNOWN_AGE)._replace(label=label)
    return ages


def crossing(spans: Iterable[tuple[float, float]]) -> tuple[tuple[float, float], tuple[float, float]] | None:
    """Two spans that overlap with neither inside the other, if there are any."""
    enclosing: list[tuple[float, float]] = []
    for span in sorted(set(spans), key=lambda span: (span[0], -span[1])):
        while enclosing and enclosing[-1][1] <= span[0]:
            enclosing.pop()
        if enclosing and enclosing[-1][1] < span[1]:
            return enclosing[-1], span
        enclosing.append(span)
    return None


def _is_birthday(said: Stated) -> bool:
    """`365 days` or `52 weeks`: it is in no infant band, but does not make a table one of all ages."""
    return said.form in ("through", "range") and _edge(said.lower).days == _edge(said.upper, 1).days == FIRST_BIRTHDAY


def _evident_unit(spans: list[Stated]) -> str | None:
    """The unit of bare numbers, where they follow a pattern that only one unit has."""
    bare = [said for said in spans if said.upper.unit is None]
    pairs = {(said.lower.amount, said.upper.amount) for said in bare}
    if pairs & {(7, 27), (7, 28), (0, 27), (0, 28), (28, 364), (28, 365), (0, 364), (0, 365)}:
        return "days"
    if any(said.upper.unit not in (None, "years") and _edge(said.upper).days < FIRST_BIRTHDAY for said in spans):
        return "years" if pairs <= {(0, 1)} and all(said.form == "below" for said in bare) else None
    if pairs & {(1, 11), (1, 12), (6, 11), (6, 12), (9, 11), (9, 12)} and max(map(max, pairs)) <= 12:
        return None if (1, 4) in pairs else "months"
    oldest_open = max((said.lower.amount for said in bare if said.form == "over"), default=0)
    if pairs <= {(0, 0), (0, 1)} or (1, 4) in pairs or 60 <= oldest_open <= 125:
        return "years"
    return None


def _edge(age: Age, plus: int = 0) -> _Edge:
    days = (age.amount + plus) * DAYS[age.unit or "years"]
    if 365 <= days <= 366 or (age.unit == "weeks" and 364 <= days <= 371):
        return _Edge(FIRST_BIRTHDAY, False)
    return _Edge(days if age.unit == "months" else round(days, 9), age.unit == "months")


def _settle(spans: dict[str, Stated], *, prefer_short: bool) -> tuple[dict[str, tuple[float, float]], list[str]]:
    """Each label's edges. `prefer_short` decides a range that has a neighbour at both of its possible ends."""
    starts = {label: _edge(said.lower) for label, said in spans.items()}
    all_starts = set(starts.values())
    short: dict[str, bool | None] = {}  # Whether a range stops short of its upper age; None where no neighbour shows.
    for label, said in spans.items():
        if said.form == "range":
            at, after = (any(map(_edge(said.upper, plus).meets, all_starts - {starts[label]})) for plus in (0, 1))
            after = after or (at and _edge(said.upper, 1).days in _STANDARD_EDGES)
            short[label] = prefer_short if at and after else at if at or after else None
    habit = True in short.values() and False not in short.values()
    past_infancy = any(start.days >= FIRST_BIRTHDAY for start in all_starts)

    ends, notes = {}, []
    for label, said in spans.items():
        at_upper, after_upper = _edge(said.upper), _edge(said.upper, 1)
        stops_short = said.form == "below" or short.get(label)
        if said.form == "range" and stops_short is None and at_upper.days > starts[label].days:
            standard = at_upper.days in _STANDARD_EDGES[1:] or (at_upper.days == 1 and said.upper.unit == "hours")
            stops_short = standard or (habit and after_upper.days not in _STANDARD_EDGES)
        if said.form == "range" and stops_short and at_upper != after_upper:
            notes.append(f"{label!r} was read as stopping short of {said.upper.amount:g} {said.upper.unit}.")
        if said.form == "over":
            ends[label] = _Edge(math.inf if past_infancy else FIRST_BIRTHDAY, False)
        else:
            ends[label] = at_upper if stops_short else after_upper

    moved = _meetings({(starts[label], ends[label]) for label in spans})
    for edge, days in moved.items():
        months = round(edge.days / DAYS_IN_MONTH, 2)
        notes.append(
            f"The age of {months:g} month{'s' * (months != 1)} was taken as {days:g} days, so that bands meet."
        )
    return {
        label: (moved.get(starts[label], starts[label].days), moved.get(ends[label], ends[label].days))
        for label in spans
    }, notes


def _meetings(bands: set[tuple[_Edge, _Edge]]) -> dict[_Edge, float]:
    """The day that each edge in months moves to: one within two days, or for one month the end of day 27."""
    edges = {edge for band in bands for edge in band}
    days = sorted(edge.days for edge in edges if not edge.in_months)
    moved = {}
    for edge in sorted(edge for edge in edges if edge.in_months and 0 < edge.days < FIRST_BIRTHDAY):
        facing = {start.days for start, end in bands if end == edge} | {
            end.days for start, end in bands if start == edge
        }
        near = [day for day in days if abs(day - edge.days) <= 2 or (day == 28 and edge.days == DAYS_IN_MONTH)]
        if near := [day for day in near if day not in facing]:  # A band's own two edges never meet.
            moved[edge] = min(near, key=lambda day: abs(day - edge.days))
    return moved
