"""Areas: the sets of places that are covered for the same months. Records that strayed in from others are set aside."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import duckdb

from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding
from firstyear.loaders.records.decode import create_table
from firstyear.loaders.records.eligibility import DOUBTFUL, OLDER
from firstyear.loaders.records.layout import Layout

ELSEWHERE = "resident of a place that the file does not cover"
_GAP = 200  # Places this many times smaller than every other are taken for strays.
_LONE_TOWN, _ENOUGH_TO_TELL = 0.95, 100
_COUNTED = f"coalesce(fate, '{OLDER}') in ('{OLDER}', '{DOUBTFUL}')"

Sizes = dict[int, dict[str, int]]  # Records by file, and by place or area.


def assign(
    kind: str, group: Sequence[Layout], options: Options, connection: duckdb.DuckDBPyConnection
) -> list[Finding]:
    """Fill in the `area` of births and deaths where the format has none of its own."""
    table, whole_areas = "deaths" if kind == "deaths" else "births", group[0].whole_areas
    column = "area" if whole_areas else "place"
    sizes: Sizes = defaultdict(dict)
    query = f"select part, {column}, sum(records) from {table} where {_COUNTED} group by all order by all"
    for part, name, records in connection.sql(query).fetchall():
        sizes[part][name] = records
    names = {name for counts in sizes.values() for name in counts}
    if whole_areas:
        strays = names - {area for counts in sizes.values() for area in whole_areas(counts)}
        return _set_aside(table, column, strays, "They count if you --add their own files.", connection)

    create_table(connection, "pools", "place varchar, area varchar", list(_pools(sizes).items()))
    for each in ("births", "deaths"):
        connection.execute(f"update {each} set area = pools.area from pools where pools.place = {each}.place")
    strays = set() if options.covers else _far_smaller(sizes)
    if kind == "births":
        return _set_aside(table, column, strays, "If they are whole, state the period with --covers.", connection)
    message = (
        f"Places with far fewer records than any other: {first_few(sorted(strays))}. They count as covered. "
        "If their records strayed in from another register, take them out, or their rates will be wrong."
    )
    return [Finding("stray_records", "warning", message)] if strays else []


def lone_town(connection: duckdb.DuckDBPyConnection, file: str) -> list[Finding]:
    """A finding if the file that is now in `tally` is a municipality's own extract, and not its state's."""
    query = "select town, sum(records) from tally join places on places.text = tally.place group by 1 order by 2 desc"
    towns = connection.sql(query).fetchall()
    records = sum(count for _, count in towns)
    if records < _ENOUGH_TO_TELL or towns[0][0] is None or towns[0][1] < _LONE_TOWN * records:
        return []
    message = (
        f"Nearly all of {file} is of one municipality, {towns[0][0]}, so it is not a whole state's. "
        "A state's figures from it are that municipality's: load it with --geography municipality, or with --place."
    )
    return [Finding("one_municipality", "warning", message)]


def _pools(sizes: Sizes) -> dict[str, str]:
    """Files that name mostly the same places make one area. A place goes with the file that has most of it."""
    pool = {part: part for part in sizes}

    def share(one: int, other: int) -> float:
        common = sum(min(count, 20 * sizes[other].get(place, 0)) for place, count in sizes[one].items())
        return common / sum(sizes[one].values())

    for one, other in combinations(sizes, 2):
        if pool[one] != pool[other] and max(share(one, other), share(other, one)) > 0.5:
            joined, into = pool[other], pool[one]
            pool = {part: into if number == joined else number for part, number in pool.items()}
    records = sorted((count, place, part) for part, counts in sizes.items() for place, count in counts.items())
    return {place: str(pool[part]) for _, place, part in records}


def _far_smaller(sizes: Sizes) -> set[str]:
    totals: dict[str, int] = defaultdict(int)
    for counts in sizes.values():
        for place, count in counts.items():
            totals[place] += count
    ranked = sorted(totals, key=totals.__getitem__)
    for at in range(1, len(ranked)):
        if totals[ranked[at]] >= _GAP * totals[ranked[at - 1]] and totals[ranked[at - 1]] < 12:
            return set(ranked[:at])
    return set()


def _set_aside(
    table: str, column: str, strays: set[str], remedy: str, connection: duckdb.DuckDBPyConnection
) -> list[Finding]:
    if not strays:
        return []
    chosen, names = f"{column} in (select unnest(?))", sorted(strays)
    count = connection.execute(f"select sum(records) from {table} where fate is null and {chosen}", [names]).fetchall()
    connection.execute(
        f"update {table} set fate = '{ELSEWHERE}', is_stray = fate is null where {_COUNTED} and {chosen}", [names]
    )
    message = (
        f"{table.capitalize()} of residents of {first_few(names)}: {count[0][0] or 0:,}. "
        f"They are too few for the file to cover those places, and were set aside. {remedy}"
    )
    return [Finding("stray_records", "note", message)] if count[0][0] else []
