"""What a mother's births show together: their orders and intervals, and whether any of them is missing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from firstyear.loaders.surveys.births import whole_numbers
from firstyear.loaders.surveys.reshaping import ROW
from firstyear.loaders.surveys.variables import Variables

_LONGEST_INTERVAL = 120  # Months. Hardly one birth in a hundred comes later after the last.
_FEWEST_MOTHERS = 20


class Gaps(NamedTuple):
    mothers: int
    lacking: int  # Those with a birth that is not in the file, though it lies in the years that the file covers.


def mothers(survey: Variables) -> np.ndarray | None:
    """Each birth's mother, numbered from 0, or -1 where she is not identified."""
    if survey.selection.repeated:
        return np.unique(survey.table[ROW].to_numpy(), return_inverse=True)[1]
    names = survey.selection.roles.get("mother")
    if not names:
        return None
    survey.used["mother"] = "+".join(names)
    mother, is_known = np.zeros(len(survey), np.int64), np.ones(len(survey), bool)
    for codes in map(survey.codes, names):
        mother = np.unique(mother * (codes.max() + 2) + codes + 1, return_inverse=True)[1]
        is_known &= codes >= 0
    return np.where(is_known, mother, -1)


def orders(survey: Variables, mother: np.ndarray | None, birth: np.ndarray) -> dict[str, np.ndarray]:
    """Birth order, order among twins and preceding interval: as given, or else from each mother's dates of birth."""
    roles = ("birth_order", "multiple_birth_order", "preceding_interval_months")
    given = {role: whole_numbers(survey, role) for role in roles if survey.name(role)}
    if mother is None or len(given) == len(roles):
        return given

    order = np.lexsort((given.get("birth_order", np.zeros(len(birth))), birth, mother))
    mother, born, at = mother[order], birth[order], np.arange(len(birth))
    new_mother = np.append(True, mother[1:] != mother[:-1])
    new_delivery = new_mother | np.append(True, born[1:] != born[:-1])
    eldest = np.maximum.accumulate(np.where(new_mother, at, 0))
    first_twin = np.maximum.accumulate(np.where(new_delivery, at, 0))
    single = new_delivery & np.append(new_delivery[1:], True)
    derived = (
        at - eldest + 1,
        np.where(single, 0, at - first_twin + 1),
        np.where(first_twin > eldest, born - born[first_twin - 1], np.nan),
    )
    # One undated birth, or an earlier one that is not in the file, puts the place of all its siblings in doubt.
    doubtful = np.isin(eldest, eldest[np.isnan(born)]) | (mother < 0)
    if "birth_order" in given:
        doubtful |= given["birth_order"][order][eldest] > np.bincount(eldest)[eldest]
    doubtful |= survey.total("children_born")[order] > np.bincount(eldest)[eldest]
    back = np.argsort(order)
    return {role: np.where(doubtful, np.nan, values)[back] for role, values in zip(roles, derived, strict=True)} | given


def gaps(survey: Variables, mother: np.ndarray | None, age_now: np.ndarray) -> Gaps:
    """A file that stops some years back lacks early births, and is sound. One that chooses among births is not."""
    order, born = survey.numbers("birth_order"), survey.total("children_born")
    several = np.fmax(order, born) > 1
    if mother is None:  # Only a file of last births shows without the mothers.
        is_last = several.sum() >= _FEWEST_MOTHERS and (order == born).all()
        return Gaps(len(survey), int(several.sum()) if is_last else 0)

    rows = np.flatnonzero(mother >= 0)
    if not len(rows):
        return Gaps(0, 0)
    rows = rows[np.argsort(mother[rows], kind="stable")]
    starts = np.flatnonzero(np.append(True, np.diff(mother[rows]) > 0))
    count = np.diff(starts, append=len(rows))
    lowest, youngest = (np.fmin.reduceat(values[rows], starts) for values in (order, age_now))
    interval = survey.numbers("preceding_interval_months")
    highest, eldest, elder_sibling = (
        np.fmax.reduceat(values[rows], starts) for values in (np.fmax(order, born), age_now, age_now + interval)
    )
    is_short = count < highest
    if is_short.sum() >= _FEWEST_MOTHERS and not (youngest < eldest).any():  # One delivery each.
        return Gaps(len(starts), int(is_short.sum()))
    latest_missing = np.where(elder_sibling > eldest, elder_sibling, eldest + _LONGEST_INTERVAL)
    lacking = (count < highest - lowest + 1) | (is_short & (latest_missing < np.nanmax(age_now) - 12))
    return Gaps(len(starts), int(lacking.sum()))
