"""The calendar years that a load touches, so that a model which is stored per year is recomputed in those alone."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import duckdb

NO_YEARS, ALL_YEARS = range(0), range(1, 9999)
FEWEST_IN_A_SLICE = 3


class Reach(NamedTuple):
    """The rows of a year rest on those of the same year, and of so many years before and after it."""

    before: int = 0
    after: int = 0

    def read_for(self, years: range) -> range:
        return _widened(years, self.before, self.after)

    def moved_by(self, years: range) -> range:
        return _widened(years, self.after, self.before)


def _widened(years: range, earlier: int, later: int) -> range:
    if not years:
        return NO_YEARS
    return range(max(years.start - earlier, ALL_YEARS.start), min(years.stop + later, ALL_YEARS.stop))


def hull(spans: Iterable[range]) -> range:
    """From the first year of any to the last of any."""
    filled = [span for span in spans if span]
    return range(min(span.start for span in filled), max(span.stop for span in filled)) if filled else NO_YEARS


def slices(held: range, wanted: int) -> list[range]:
    """All years, cut where that shares out those that are `held` evenly."""
    count = max(1, min(wanted, len(held) // FEWEST_IN_A_SLICE))
    cuts = [held[len(held) * turn // count] for turn in range(1, count)]
    return [range(*ends) for ends in pairwise([ALL_YEARS.start, *cuts, ALL_YEARS.stop])]


def added_to(connection: duckdb.DuckDBPyConnection, counts: str, last_load: int) -> range:
    """The years of a relation's rows that came with later loads."""
    query = f"select year(min(period_start)), year(max(period_start)) from {counts} where load_id > {last_load}"
    [(first, last)] = connection.execute(query).fetchall()
    return NO_YEARS if first is None else range(first, last + 1)


def held_apart(connection: duckdb.DuckDBPyConnection, births: str, deaths: str, coverage: str) -> range | None:
    """The years of these relations' counts, or None where years cannot be taken apart.

    They cannot where a count is of a run of years, or comes from records, whose bands and coverage span a whole source.
    """
    [(first, last, are_bound)] = connection.execute(f"""
        select year(min(period_start)), year(max(period_start)), bool_or(binds) or exists (from {coverage})
        from (
            select period_start, length(period) > 7 as binds from {births}
            union all
            select period_start, length(period) > 7 or sparse from {deaths}
        )
    """).fetchall()
    return None if are_bound or first is None else range(first, last + 1)
