"""What a header, or an indicator's label, says of its figures: event, age, sex and unit, and what is left over."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any

from firstyear.loaders.labels.age_labels import NAMED
from firstyear.loaders.labels.ages import read_ages
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

LEVEL, WRAP = "\n", "\t"  # Between the cells of a stacked header: the first where they span different columns.
EVENTS = ("births", "deaths", "stillbirths", "perinatal", "population")
BY = re.compile(r"\b(?:by|segun|selon|nach|efter|etter|naar|menurut|segundo|wedlug|по)\b(?! age 1\b)")
_NAMES_OF_AGES: dict[tuple[float, ...], str] = {
    NAMED[name]: name for name in ("infant", "neonatal", "postneonatal", "early neonatal", "late neonatal")
}


@dataclass(frozen=True)
class Heading:
    """What is said of some figures. The keys are labels, to be read with those of the other dimensions."""

    event: str | None = None  # One of EVENTS.
    form: str | None = None  # count, rate, mortality (which may be either), or a rate's denominator.
    age: str | None = None
    sex: str | None = None
    period: str | None = None
    month: str | None = None
    rest: str | None = None  # total or unknown, of whatever the neighbouring labels divide the figures by.
    bound: str | None = None  # low, high or middle
    scale: float | None = None
    per: float | None = None
    per_births: bool | None = None  # Whether the base is said to be births.
    density: bool | None = None  # Per month of age.
    definition: str | None = None  # Of a stillbirth.
    linked: bool | None = None
    names: tuple[tuple[str, str], ...] = ()  # Text that is none of our words, each with the header above it, if any.
    other: str | None = None  # The word which shows that the figures are of something else.
    mentions: frozenset[str] = field(
        default=frozenset(), compare=False
    )  # The words for events that it has, by meaning.
    settled: bool | None = None  # Whether the user or the publisher has said it.

    @property
    def is_clear(self) -> bool:
        return not (self.names or self.other)

    @property
    def says_what(self) -> bool:
        return bool(self.event or self.form in ("rate", "mortality"))

    @property
    def measure(self) -> str:
        """The kind of figure, once the event and form are known."""
        return "rate" if self.form == "rate" else self.event or ""

    def over(self, wider: Heading) -> Heading:
        """This heading, with a wider one filling in what it leaves unsaid."""
        if self.event and wider.event and self.event != wider.event:
            wider = replace(wider, age=None)
        if self.event and wider.other == "several":
            wider = Heading(form=wider.form, scale=wider.scale, per=wider.per, per_births=wider.per_births)
        said: dict[str, Any] = {
            each.name: value for each in fields(self) if (value := getattr(self, each.name)) is not None
        }
        forms = {self.form, wider.form}
        said["form"] = next((form for form in ("denominator", "rate", "count", "mortality") if form in forms), None)
        said |= {"names": (*wider.names, *self.names), "mentions": self.mentions | wider.mentions}
        if self.age and wider.age and (is_infancy(self.age) and lies_in(wider.age, self.age)):
            said["age"] = wider.age
        merged = replace(wider, **said)
        if "mortality" in forms and "count" in forms and "rate" not in forms:
            merged = replace(merged, event=merged.event or "deaths")
        return merged

    def __str__(self) -> str:
        what = (
            {"deaths": "rate", None: "rate"}.get(self.event, f"{str(self.event).removesuffix('s')} rate")
            if self.form == "rate"
            else self.event
        )
        keys = (self.age, self.sex, self.period, self.month, self.rest, self.bound and f"{self.bound} limit")
        units = (
            self.scale not in (None, 1) and f"in units of {self.scale:,.10g}",
            self.density and "per month of age",
            self.per and f"per {self.per:,.10g} births",
        )
        return ", ".join(part for part in (what or "figures", *keys, *units) if part)


@lru_cache(maxsize=4096)
def span_of(age: str) -> tuple[float, float] | None:
    """An age label's days, where it shows them by itself."""
    try:
        band = read_ages("", [age]).bands[age]
    except InputError:
        return None
    return None if band.start is None or band.end is None else (band.start, band.end)


def age_in_words(age: str) -> str:
    """`infant` for `infantil` or `under 1 year`. An age with no name of its own stays as it is."""
    return _NAMES_OF_AGES.get(span_of(age) or (0, 0), age)


def is_infancy(age: str | None) -> bool:
    return age is not None and span_of(age) == (0, FIRST_BIRTHDAY)


def lies_in(age: str, wider: str) -> bool:
    """Within three days, since a month stands for four weeks."""
    inner, outer = span_of(age), span_of(wider)
    return bool(inner and outer and inner[0] >= outer[0] - 3 and inner[1] <= outer[1] + 3)
