"""A survey's women, as the children ever born and dead by their age."""

from __future__ import annotations

from datetime import date

import numpy as np
import pyarrow as pa

from firstyear.loaders.surveys import births, calendars
from firstyear.loaders.surveys.fieldwork import Fieldwork
from firstyear.loaders.surveys.variables import Variables
from firstyear.warehouse.schema import from_rows

AGE_GROUPS = {age: f"{age}-{age + 4}" for age in range(15, 50, 5)}
MOST_CHILDREN = 35  # Higher numbers are codes for not known.
_TOLERABLE_SHARE = 0.02


class NoParitiesError(Exception):
    """Why the women give no indirect estimates."""


def parities(women: Variables, fieldwork: Fieldwork) -> pa.Table:
    born, dead = _children(women)
    interview, weight = births.month_codes(women, "interview"), births.weights(women)
    age = _ages(women, interview) // 5 * 5
    asked = (weight > 0) & ~np.isnan(interview) & ~(age < 15) & ~(age >= 50)
    usable = asked & ~np.isnan(age) & (born <= MOST_CHILDREN) & (dead >= 0) & (dead <= born)
    if not usable.any():
        raise NoParitiesError("no woman of 15 to 49 has her age and her children born and dead")
    if not (born[usable] == 0).any():
        raise NoParitiesError("every woman in it has a child, and the method needs those who have none too")

    flags = []
    if (lost := (asked & ~usable).sum()) > _TOLERABLE_SHARE * asked.sum():
        flags.append(f"partial: {lost:,} of {asked.sum():,} women with no age or no count of children are left out")
    if not women.name("weight"):
        flags.append("unweighted: the file gives no sampling weights")
    # A sample of ever-married women has a factor, in hundredths, that adds the single women of each age.
    factor = women.numbers("all_women_factor")
    factor = np.where(factor >= 100, factor / 100, np.nan_to_num(factor, nan=1))
    if not women.name("all_women_factor") and (women.numbers("ever_married_sample") == 1).any():
        raise NoParitiesError("its women are ever-married, and it has no factor (awfactt) to add the single ones")

    middle = round(interview[usable].mean()) + fieldwork.shift
    shared = fieldwork.keys | {
        "enumerated_on": date(calendars.year_of(middle), (middle - 1) % 12 + 1, 15),
        "flag": "; ".join(flags) or None,
    }
    sums = {
        "women": weight * factor,
        "children_born": weight * born,
        "children_dead": weight * dead,
        "sample_dead": dead,
    }
    rows = [
        shared | {"mother_age": label} | {name: values[chosen].sum() for name, values in sums.items()}
        for first, label in AGE_GROUPS.items()
        if (chosen := usable & (age == first)).any()
    ]
    return from_rows("parities", rows)


def _children(women: Variables) -> tuple[np.ndarray, np.ndarray]:
    """Those ever born and those dead. A woman who has never given birth is asked no more."""
    born, dead, living = (women.total(f"children_{which}") for which in ("born", "dead", "living"))
    born = np.where(np.isnan(born), dead + living, born)
    born = np.where(np.isnan(born) & (women.numbers("has_given_birth") == 0), 0, born)
    return born, np.where(born == 0, np.nan_to_num(dead), np.where(np.isnan(dead), born - living, dead))


def _ages(women: Variables, interview: np.ndarray) -> np.ndarray:
    if women.name("woman_age"):
        return women.numbers("woman_age")
    if women.name("mother_birth_cmc"):
        return (interview - women.numbers("mother_birth_cmc")) // 12
    return 10 + 5 * women.numbers("woman_age_group")
