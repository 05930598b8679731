"""The runs of months that a series of records covers. A month is numbered year * 12 + month - 1."""

from __future__ import annotations

import calendar
import math
from collections.abc import Iterator, Mapping
from datetime import date
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

Span = tuple[int, int]  # The first and the last month.

EDGE_CHANCE = 0.01  # Empty months at a year's edge count as covered if they are at least this likely.
HOLE_CHANCE = 1e-6  # Holes are looked for in many months and places, so they need far stronger evidence.
THIN = 0.1  # A month with less than this share of a usual month's records holds only strays.
_NEIGHBOURS = 24


def first_day(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def last_day(month: int) -> date:
    return first_day(month).replace(day=calendar.monthrange(month // 12, month % 12 + 1)[1])


def in_words(spans: list[Span]) -> str:
    runs = (dict.fromkeys(f"{first_day(month):%Y-%m}" for month in span) for span in spans)
    return " and ".join(" to ".join(run) for run in runs) or "no whole month"


def months_of(spans: list[Span]) -> list[int]:
    return [month for first, last in spans for month in range(first, last + 1)]


def overlap(spans: list[Span], others: list[Span]) -> list[Span]:
    pairs = ((max(a, c), min(b, d)) for a, b in spans for c, d in others)
    return [(first, last) for first, last in pairs if first <= last]


def covered(counts: Mapping[int, int], edge_chance: float = EDGE_CHANCE, within: Span | None = None) -> list[Span]:
    """The months that hold records, without strays, and with the empty months that chance explains.

    They reach at most to the ends of `within`, by default the edges of the first and last calendar year.
    """
    if not counts:
        return []
    start, end = within or (min(counts) // 12 * 12, max(counts) // 12 * 12 + 11)
    series = np.array([counts.get(month, 0) for month in range(start, end + 1)])
    thin = _thin(series)
    if thin.all():
        return []
    busy = np.flatnonzero(~thin)
    inside = np.zeros(len(series), bool)
    inside[busy[0] : busy[-1] + 1] = True
    for first, last in _runs(thin & inside):
        if _chance(series, first, last, inside) < HOLE_CHANCE:
            inside[first : last + 1] = False
    _drop_strays(series, inside)
    if within is None:
        _drop_stray_years(series, inside)
    reach = inside.copy()
    for first, last in _runs(inside):
        edges = (0, len(series) - 1) if within else (first // 12 * 12, last // 12 * 12 + 11)
        for a, b in ((edges[0], first - 1), (last + 1, edges[1])):
            if a <= b and not inside[a : b + 1].any() and _chance(series, a, b, inside) >= edge_chance:
                reach[a : b + 1] = True
    return [(start + first, start + last) for first, last in _runs(reach)]


def whole_months(spans: list[Span], counts: Mapping[int, int], days: Mapping[int, tuple[int, int]]) -> list[Span]:
    """`spans` without a first or last month that was cut part way. `days` has each month's first and last day seen."""
    trimmed = ((first + is_cut(first, counts, days, 0), last - is_cut(last, counts, days, 1)) for first, last in spans)
    return [(first, last) for first, last in trimmed if first <= last]


def is_cut(month: int, counts: Mapping[int, int], days: Mapping[int, tuple[int, int]], side: int) -> bool:
    """Whether a month's records keep further from its start (side 0) or end (1) than chance and other months allow."""

    def empty_days(month: int) -> int:
        return last_day(month).day - days[month][1] if side else days[month][0] - 1

    if month not in days:
        return False
    gap = empty_days(month) - median_low([empty_days(other) for other in days if other != month] or [0])
    spread = any(first != last for first, last in days.values())  # Some files give every record the 15th.
    return spread and gap > 1 and (1 - gap / last_day(month).day) ** counts.get(month, 0) < EDGE_CHANCE / 10


def _thin(series: NDArray[np.int64]) -> NDArray[np.bool_]:
    """A usual month is the third busiest within a year either way, so that one heap does not make the rest thin."""
    ranked = np.sort(np.lib.stride_tricks.sliding_window_view(np.pad(series, 12), 25), axis=1)
    return (series == 0) | (series < THIN * np.maximum(ranked[:, -3], THIN * ranked[:, -1]))


def _runs(mask: NDArray[np.bool_]) -> Iterator[Span]:
    steps = np.flatnonzero(np.diff(np.pad(mask, 1))).tolist()
    return ((first, after - 1) for first, after in zip(steps[::2], steps[1::2], strict=True))


def _chance(series: NDArray[np.int64], first: int, last: int, inside: NDArray[np.bool_]) -> float:
    """The chance of so few records in these months, were they like the nearest covered ones.

    This is Chernoff's bound on the binomial tail, which is exact for empty months.
    """
    others = np.flatnonzero(inside)
    others = others[(others < first) | (others > last)]
    others = others[np.argsort(np.maximum(first - others, others - last), kind="stable")[:_NEIGHBOURS]]
    here, there = int(series[first : last + 1].sum()), int(series[others].sum())
    share, total = (last - first + 1) / (last - first + 1 + len(others)), here + there
    if here >= share * total:
        return 1.0
    pairs = ((here, share * total), (there, (1 - share) * total))
    return math.exp(-sum(seen * math.log(seen / expected) for seen, expected in pairs if seen))


def _drop_strays(series: NDArray[np.int64], inside: NDArray[np.bool_]) -> None:
    """Drop the islands that are too small, beside the largest, to be anything but mistyped years."""
    islands = [(series[first : last + 1], first, last) for first, last in _runs(inside)]
    main = max((island for island, _, _ in islands), key=np.sum)
    for island, first, last in islands:
        few = island.sum() < main.mean() / 2 or island.sum() <= min(2, main.sum() / 5)
        if few or island.max() < main.mean() / 50:
            inside[first : last + 1] = False


def _drop_stray_years(series: NDArray[np.int64], inside: NDArray[np.bool_]) -> None:
    """In a small file, one or two records can be all there is of the first or the last year."""
    for side in (0, -1):
        year = int(np.flatnonzero(inside)[side]) // 12 * 12
        if series[year : year + 12].sum() <= 2 and _chance(series, year, year + 11, inside) < EDGE_CHANCE / 10:
            inside[year : year + 12] = False
            busy = np.flatnonzero(inside & (series > 0))
            inside[: busy[0]] = inside[busy[-1] + 1 :] = False
