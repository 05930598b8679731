"""The cube's series: the cells that share their labels in every measure, and what each series is of."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading, span_of
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.numbers import Number, Numbers, with_limits
from firstyear.loaders.tables import told
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Cube, Dimension
from firstyear.loaders.tables.meaning.names import headings_of
from firstyear.loaders.tables.table_reading import Job
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

# Why a series is left out. The last three are for want of evidence.
OTHER, UNCLEAR, UNSAID, AGELESS = (
    "of something else",
    "not understood",
    "nothing says what they are",
    "of no stated age",
)
_SAMPLE = 400


@dataclass(eq=False)
class Series:
    name: str
    heading: Heading
    cells: np.ndarray  # Positions in the cube.
    cube: Cube
    numbers: Numbers
    column: str | None = None  # What --column calls it, if it has a column to itself.
    labels: tuple[tuple[Dimension, str], ...] = ()
    is_headed: bool = False  # Whether a header or an indicator says what it is, as the plain table has it.
    is_guessed: bool = False  # Whether it is of infants only because the plain table's are.
    is_plain: bool = False  # Whether its table is the documented plain one.
    gap: str | None = None  # Why it is left out.
    why: str = ""  # The evidence beyond its own labels.

    @cached_property
    def sample(self) -> list[float]:
        """Some of its figures, from all through the table, to judge its kind by."""
        some = self.cube.values.take(self.cells).values
        return [value for cell in some[:: len(some) // _SAMPLE + 1] if (value := self.rough(cell).value) is not None]

    def rough(self, cell: str | Number) -> Number:
        """Never refuses."""
        if isinstance(cell, Number):
            return cell
        with suppress(InputError):
            return self.numbers.read((with_limits(cell) or [cell])[0], kind="rough")
        return Number(None)

    @property
    def largest(self) -> float:
        return max(self.sample, default=0)

    @property
    def has_fractions(self) -> bool:
        return sum(value % 1 > 0 for value in self.sample) > len(self.sample) / 2


def find_series(job: Job, cube: Cube, measures: list[Dimension]) -> list[Series]:
    headings = [_attach_bounds(_settle_rests(job, each, headings_of(each)), each) for each in measures]
    combined: Column[tuple[str, ...]] = Column.constant((), len(cube))
    for each in measures:
        combined = combined.pair(each.labels).map(lambda pair: (*pair[0], pair[1]))
    numbers = Numbers(job.file, job.options, _texts(cube), dash_is_zero=cube.dash_is_zero)
    found = []
    for labels, cells in zip(combined.values, combined.positions(), strict=True):
        said = [each[label] for each, label in zip(headings, labels, strict=True)]
        telling = [label for label, own in zip(labels, said, strict=True) if own != Heading(period=own.period)]
        name = ": ".join(filter(None, (" ".join(label.split()) for label in telling or labels)))
        series = Series(
            name,
            _as_part_of_rate(_together(said), said, measures),
            cells,
            cube,
            numbers,
            labels=tuple(zip(measures, labels, strict=True)),
        )
        for dimension, label, own in zip(measures, labels, said, strict=True):
            series.is_headed |= own.says_what and (bool(dimension.columns) or key_role(dimension.name) != "unit")
            if label in dimension.columns and all(
                len(other.labels.values) == 1 for other in measures if other is not dimension
            ):
                series.column = dimension.columns[label]
        found.append(series)
    return found


def leaving_out(unwanted: list[Series], beside: Series | None = None) -> dict[str, tuple[str, ...]]:
    """The options that leave these series out: by the labels that `beside` has not, or that say what they are."""
    columns, where = [], []
    for series in unwanted:
        for at, (dimension, label) in enumerate(series.labels):
            is_own = label != beside.labels[at][1] if beside else parse_heading(label).says_what or series.column
            if is_own and label in dimension.columns:
                columns.append(f"ignore={dimension.columns[label]}")
            elif is_own and len(dimension.labels.values) > 1:
                where.append(f"{told.reference(series.cube, dimension)}!={' '.join(label.split())}")
    return {"column": tuple(dict.fromkeys(columns)), "where": tuple(dict.fromkeys(where))}


def _texts(cube: Cube) -> Iterator[str]:
    for column in (cube.values, cube.low, cube.high):
        for cell in column.values if column is not None else ():
            if isinstance(cell, str):
                yield from with_limits(cell) or (cell,)


def _together(said: list[Heading]) -> Heading:
    """What the labels of several dimensions say of one cell. `Deaths` in a row of births say nothing."""
    whole = Heading()
    if any(each.age not in (None, "total") for each in said):  # The total of an under-five rate is no infant rate.
        said = [replace(each, age=None) if each.age == "total" else each for each in said]
    for each in sorted(said, key=lambda one: (bool(one.settled), one.event not in (None, "deaths"))):
        if each.sex == "total" and whole.sex:
            each = replace(each, sex=None)
        events = {each.event, whole.event} - {None}
        spans = [span for one in (each, whole) if one.age and (span := span_of(one.age))]
        is_apart = len(spans) == 2 and (spans[0][1] <= spans[1][0] or spans[1][1] <= spans[0][0])
        if len(spans) == 2 and spans[1][1] - spans[1][0] < spans[0][1] - spans[0][0]:
            each = replace(each, age=None)
        is_at_odds = len(events) > 1 and ("deaths" not in events or bool(events & {"births", "population"}))
        is_at_odds |= bool(events & {"stillbirths"} and spans and spans[0][1] <= FIRST_BIRTHDAY and not each.settled)
        other = each.other or whole.other or ("contradictory" if is_at_odds or is_apart else None)
        whole = replace(each.over(replace(whole, other=None)), other=other)
    return (
        replace(whole, other=whole.other or "birth rate") if whole.event == "births" and whole.form == "rate" else whole
    )


def _as_part_of_rate(whole: Heading, said: list[Heading], measures: list[Dimension]) -> Heading:
    """In a row about a rate, a column `Count` beside `Value` has its deaths, and `Denominator` its births."""
    forms = {own.form for own, each in zip(said, measures, strict=True) if len(each.columns) > 1 and not own.says_what}
    is_rate = any(own.form in ("rate", "mortality") for own in said)
    if whole.form == "denominator":
        is_births = (
            is_rate and whole.event in (None, "deaths") and (span_of(whole.age or "") or (0, 999))[1] <= FIRST_BIRTHDAY
        )
        births = replace(whole, event="births", form="count", age=None, per=None, per_births=None)
        return births if is_births else replace(whole, other=whole.other or "denominator")
    if "count" in forms and is_rate and not whole.settled:
        return replace(whole, event=whole.event or "deaths", form="count", per=None, per_births=None)
    return whole


def _settle_rests(job: Job, dimension: Dimension, headings: dict[str, Heading]) -> dict[str, Heading]:
    """A label `Total` or `Unknown` belongs to whatever its neighbours divide the figures by."""
    bare = {label: said for label, said in headings.items() if (said.age or "").isdigit()}
    if {int(said.age or 0) for said in bare.values()} == set(range(1, 13)) and not job.mapping.age_unit:
        headings = headings | {label: replace(said, age=None, month=said.age) for label, said in bare.items()}
        job.say("The columns numbered 1 to 12 were read as the months of the year.")
    keys = ("age", "sex", "month", "period")
    divided = {(said.event, key) for said in headings.values() for key in keys if getattr(said, key) and said.is_clear}
    kinds = {(said.event, said.form) for said in headings.values() if not said.rest}
    settled = {}
    for label, said in headings.items():
        if said.rest and not said.says_what and len(kinds) == 1:  # Beside `Neonatal deaths` and `Postneonatal deaths`.
            ((event, form),) = kinds
            said = replace(said, event=event, form=said.form or form) if (event, "age") in divided else said
        across = [key for key in keys if not getattr(said, key) and (said.event, key) in divided]
        settled[label] = _rest_of(said, across, headings) if said.rest else said
    return settled


def _rest_of(said: Heading, across: list[str], headings: dict[str, Heading]) -> Heading:
    """`across` are the keys that its neighbours have and it has not."""
    if said.rest == "unknown":
        is_one = across in (["age"], ["sex"], ["month"])
        return replace(said, rest=None, **{across[0]: "unknown"}) if is_one else replace(said, other="not stated")  # type: ignore[arg-type]
    if "age" in across and (said.event is None or (said.rest == "total" and _are_bands(headings, said))):
        return replace(said, rest=None, age="total")
    if said.rest == "all ages":
        return said
    return replace(said, other="years together") if "period" in across else replace(said, rest=None)


def _are_bands(headings: dict[str, Heading], total: Heading) -> bool:
    """Beside `Infant deaths`, `Total deaths` are everyone's. Beside `Deaths 0-6 days` and so on, they are their sum."""
    spans = {span_of(said.age) for said in headings.values() if said.age and said.event == total.event}
    return len(spans) > 1 and (0, 365) not in spans


def _attach_bounds(headings: dict[str, Heading], dimension: Dimension) -> dict[str, Heading]:
    """A column headed only `Lower` or `Upper` belongs to the rate just before it, or to the only rate."""
    rates = [said for said in headings.values() if said.form in ("rate", "mortality") and not said.bound]
    attached: dict[str, Heading] = {}
    for label, said in headings.items():
        if (
            dimension.columns
            and said.bound in ("low", "high")
            and not said.says_what
            and not said.age
            and not said.period
        ):
            near = next(
                (each for each in list(attached.values())[:-3:-1] if not each.bound),
                rates[0] if len(rates) == 1 else None,
            )
            near = rates[0] if len(rates) == 1 and near not in rates else near
            said = said.over(replace(near, settled=None)) if near else said
        attached[label] = replace(said, bound=None) if said.bound == "middle" else said
    return attached
