"""Whose deaths a file holds, and how long they were followed, judged from its deaths by month of birth and of death."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping

from firstyear.loaders.records.spans import EDGE_CHANCE

Lexis = Mapping[tuple[int, int], int]  # Infant deaths by month of birth and month of death.

_FIRM = 0.001
_MOST_UNSEEN = 3.0  # With this many deaths expected, seeing none has a chance of 5%.
_VISIBLE_MONTHS = 9


def lacks_earlier_births(deaths: Lexis, first: int) -> bool:
    """Whether the deaths from month `first` on leave out the infants born before it.

    In a steady register, as many deaths are of infants born before a month as the months that a month's deaths lag.
    """
    year = {(born, died): count for (born, died), count in deaths.items() if first <= born < first + 12}
    months = max((born for born, _ in year), default=first) - first + 1
    expected = sum(count * (died - born) for (born, died), count in year.items()) / months
    seen = sum(count for (born, died), count in deaths.items() if born < first <= died)
    return seen <= expected / 20 and expected > -math.log(EDGE_CHANCE)


def lacks_later_births(deaths: Lexis, last: int) -> bool:
    """Whether deaths go on after month `last` with none of the newborn among them."""
    if not deaths:
        return False
    after = sum(count for (born, died), count in deaths.items() if born <= last < died)
    newborn = sum(count for (born, _), count in deaths.items() if last < born <= last + 12)
    same_month = sum(count for (born, died), count in deaths.items() if born == died) / sum(deaths.values())
    return newborn <= after / 50 and (1 - same_month) ** after < _FIRM


def followed_to(deaths: Lexis, births: Mapping[int, float]) -> int:
    """The last month whose deaths are taken to be all there. `births` has the size of each month's cohort.

    It is a year past the last births only if deaths are seen late in that year, and few could be still to come.
    """
    last_birth = max(births)
    last_death = max((died for _, died in deaths), default=min(births) - 1)
    if last_death >= last_birth + _VISIBLE_MONTHS:
        complete = _unseen(deaths, births, last_death, last_birth + 12) < _MOST_UNSEEN
        return last_birth + 12 if complete else last_death
    if last_death < last_birth and _unseen(deaths, births, last_death, last_birth) < -math.log(EDGE_CHANCE):
        return last_birth
    return last_death


def _unseen(deaths: Lexis, births: Mapping[int, float], seen_to: int, until: int) -> float:
    """The deaths to expect after month `seen_to`, at the risks by month of life that the earlier cohorts had."""
    by_lag: Counter[int] = Counter()
    for (born, died), count in deaths.items():
        by_lag[died - born] += count
    expected = 0.0
    for lag, count in by_lag.items():
        watched = sum(size for born, size in births.items() if born + lag <= seen_to)
        waiting = sum(size for born, size in births.items() if seen_to < born + lag <= until)
        expected += count * waiting / watched if watched else 0
    return expected
