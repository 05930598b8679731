"""Ranks and shares under the header of what they were derived from, which only their own pattern gives away."""

from __future__ import annotations

import numpy as np

from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.meaning import account
from firstyear.loaders.tables.meaning.series import Series, leaving_out
from firstyear.loaders.tables.table_reading import Job, listed, naming
from firstyear.warehouse.errors import Choice

_SHARED_AMONG = ("place", "sex", "subgroup", "age", "cause")
_FEWEST_RANKED = 10
_FEWEST_SUMS = 3  # Of whole numbers. Fractions that sum to 100 are telling at once.


def check(job: Job, facts: Facts, found: list[Series]) -> None:
    if all(series.heading.settled for series in found):
        return
    if not (distinct := facts.distinct):
        return
    is_known, highest, are_whole = facts.known, max(distinct), all(value % 1 == 0 for value in distinct)
    names = listed([series.name for series in found], 4)
    if are_whole and _FEWEST_RANKED - 2 <= highest <= len(facts["place"].values) and _are_ranks(facts.only(is_known)):
        problem = f"the figures under {names} run from 1 to the number of places, as ranks do"
    elif facts.measure != "rate" and highest <= 100 and _are_shares(facts.only(is_known), are_whole):
        problem = f"the figures under {names} always sum to 100, as percentages do"
    else:
        return
    if all(series.is_plain for series in found):
        job.doubt(problem, "If they are no more than that, unload it.")
        return
    choices = [
        Choice("they are to be left out", leaving_out(found)),
        naming("they are what their header says even so", *account.as_told(found)),
    ]
    raise job.ask(problem, "Leave them out, or say what they are with --column.", choices)


def _are_ranks(facts: Facts) -> bool:
    """Tied places share the first of their ranks."""
    sets = facts.sets("place")
    if 2 * (int(sets.max()) + 1) * len(facts.distinct) < len(facts):  # Most must be tied. That spares the sorting.
        return False
    order = np.lexsort((values := facts.values, sets))
    sets, values = sets[order], values[order]
    position = np.arange(len(sets)) - np.searchsorted(sets, sets) + 1
    is_tied = np.r_[False, (np.diff(sets) == 0) & (np.diff(values) == 0)]
    is_many = np.bincount(sets).max() >= _FEWEST_RANKED
    return bool(is_many and is_tied.mean() < 0.5 and (values == position)[~is_tied].mean() > 0.9)


def _are_shares(facts: Facts, are_whole: bool) -> bool:
    part = facts["number"].map(lambda number: number.value if number.value < 100 else None)  # The rest are totals.
    for key in (key for key in _SHARED_AMONG if len(facts[key].values) > 1):
        sets = facts.sets(key)
        sums = part.gather(np.add, sets, lambda value: value or 0)
        parts = part.gather(np.add, sets, lambda value: value is not None)
        leeway = np.sqrt(parts) * (0.8 if are_whole else 0.1)  # For rounding.
        is_enough = (parts > 1).sum() >= (_FEWEST_SUMS if are_whole else 1)
        if is_enough and (np.abs(sums - 100) <= leeway)[parts > 0].all():
            return True
    return False
