"""What a format tells the shared code: which column is which, and what its codes mean."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from firstyear.loaders.labels.spelling import fold
from firstyear.loaders.records.record_table import RecordTable
from firstyear.loaders.records.traits import Trait
from firstyear.warehouse.schema import DAYS_IN_MONTH, FIRST_BIRTHDAY

JOIN = "\x1f"  # Stands between the values of a role that has several columns.
DEAD, ALIVE, STILLBIRTH = "dead", "alive", "stillbirth"
INSTANT = 0.001  # Days.


class Place(NamedTuple):
    name: str
    region: str | None = None
    iso_code: str | None = None
    kind: str | None = None
    area: str | None = None  # The state that is covered as a whole or not at all, if the format has such.
    town: str | None = None  # The smallest place that the record names, where the area has several.


class Age(NamedTuple):
    """The least and the greatest age, in days, that a statement such as "2 months" allows."""

    least: float
    most: float

    @classmethod
    def of(cls, number: float, unit: str) -> Age:
        """The age of `number` completed minutes, hours, days, weeks, months or years."""
        if per_day := {"minutes": 1440, "hours": 24, "days": 1}.get(unit):
            return cls(number // per_day, number // per_day)
        days = {"weeks": 7, "months": DAYS_IN_MONTH, "years": FIRST_BIRTHDAY}[unit]
        return cls(int(number) * days, (int(number) + 1) * days - INSTANT)


@dataclass(frozen=True)
class Layout:
    """The functions take a value's trimmed text. On one that they cannot read they raise ValueError(remedy)."""

    table: RecordTable
    source: str
    columns: Mapping[str, tuple[int, ...]]  # By role: place, sex, subgroup, born, died, age, status, weight.
    kind: str | None  # births, deaths, linked or stillbirths; None to tell from the share of records with a death.
    place: Callable[[str], Place | None]
    age: Callable[[str], Age | None] = lambda text: None
    status: Callable[[str], str | None] = lambda text: None  # DEAD, ALIVE, or a reason to set the record aside.
    traits: tuple[Trait, ...] = ()
    is_linked: bool = False  # Whether the traits in a file of deaths are those of the birth records.
    stillbirth_definition: str | None = None
    date_order: str | None = None
    date: Callable[[str], str] = lambda text: text  # Spells out a date that only this format can read.
    age_means_death: bool = True  # False where a survivor may have an age too.
    whole_areas: Callable[[Mapping[str, int]], set[str]] | None = None  # From one file's records by Place.area.
    published_cohorts: bool = False  # Whether a file of one year's births is only ever issued complete.
    notes: list[str] = field(default_factory=list)

    @property
    def family(self) -> str:
        """Files of one family in one command are parts of one extract."""
        return self.kind if self.kind in ("births", "stillbirths") else "deaths"


def is_named_deaths(name: str) -> bool:
    """Whether a file's name says that it holds deaths, and not births too."""
    words = fold(name)
    return bool(re.search(r"death|obito|defunc|muerte|deces|sterbe", words)) and not re.search(
        r"birth|na[cs]|nais", words
    )


def whole_number(text: str) -> int | None:
    """A code, also as a spreadsheet or a data frame rewrites it: 5 for `005` and for `5.0`."""
    digits, _, decimals = text.replace(",", ".").partition(".")
    return int(digits) if digits.isascii() and digits.isdigit() and not decimals.strip("0") else None
