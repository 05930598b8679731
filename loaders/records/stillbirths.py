"""The stillbirths among the records, by year, or by month where only a part of the year is covered."""

from __future__ import annotations

import duckdb

from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.records.layout import STILLBIRTH, Layout
from firstyear.warehouse.schema import conform

# A register that holds stillbirths has about as many as infant deaths. Far fewer have only strayed into it.
_LEAST_PER_DEATH = 0.1

_TABLE = """
create table stillbirths (
    part integer, place varchar, area varchar, year integer, month integer, first_day integer, last_day integer,
    records bigint, weight double, unweighted bigint
)
"""

_ADD = f"""
insert into stillbirths
select
    $part, place, area, year(coalesce(died_first, born_first)), if(died_first is null, birth_month, death_month),
    if(died_first is null, first_birth_day, death_day), if(died_first is null, last_birth_day, death_day),
    records, weight, unweighted
from decoded
where not is_empty and (status = '{STILLBIRTH}' or $all_are)
"""

_AS_BIRTHS = """
delete from births;
delete from deaths;
insert into births
select
    part, place, area, 'total', 'all', year, month, first_day, last_day,
    case when place is null then 'no place' when year is null then 'no date' end, records, weight
from stillbirths
"""

_CELLS = """
create table stillbirth_cells as
with covered as (
    select place, {first} as first, {last} as last from covers
    union
    select stillbirths.place, {first}, {last} from stillbirths join covers using (area) where $by_area
),
months as (select distinct place, unnest(range(first, last + 1)) as month from covered),
spans as (
    select distinct
        place, month // 12 as year, if(count(*) over (partition by place, month // 12) = 12, -1, month) as month
    from months
)
select spans.*, coalesce(sum(records), 0) as records, coalesce(sum(weight), 0) as stillbirths
from spans
left join stillbirths as born
    on born.place = spans.place and born.year = spans.year and spans.month in (-1, born.month)
group by all
"""

_ROWS = """
select
    place, if(month < 0, year::varchar, strftime(period_start, '%Y-%m')) as period, period_start,
    if(month < 0, make_date(year, 12, 31), last_day(period_start)) as period_end, ?::varchar as definition, stillbirths
from (select *, make_date(year, greatest(month, 0) % 12 + 1, 1) as period_start from stillbirth_cells)
order by all
"""


def create_tables(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_TABLE)


def add(part: int, layout: Layout, connection: duckdb.DuckDBPyConnection) -> None:
    """Those of the file that is now `decoded`."""
    connection.execute(_ADD, {"part": part, "all_are": layout.kind == "stillbirths"})


def take_for_births(connection: duckdb.DuckDBPyConnection) -> bool:
    """If the files hold nothing else, put them in `births`, so that their coverage is found as that of births is."""
    others = "select fate from births union all select fate from deaths"
    query = f"""
        select exists (from stillbirths)
            and not exists (from ({others}) where coalesce(fate, '') not in ('{STILLBIRTH}', 'empty row'))
    """
    if alone := connection.sql(query).fetchall()[0][0]:
        connection.execute(_AS_BIRTHS)
    return bool(alone)


def add_to(reading: Reading, kind: str, layout: Layout, connection: duckdb.DuckDBPyConnection) -> None:
    query = (
        "select sum(records), sum(unweighted), (select sum(records) from deaths where fate is null) from stillbirths"
    )
    records, unweighted, deaths = connection.sql(query).fetchall()[0]
    if not records:
        return
    problem = "some have no weight" if unweighted else ""
    if kind == "deaths" and records < _LEAST_PER_DEATH * (deaths or 0):
        problem = f"beside {deaths:,} infant deaths, they are too few to be all that there were"
    if problem:
        message = f"Stillbirths: {records:,}. They give no stillbirth rate: {problem}."
        reading.findings.append(Finding("stillbirths_set_aside", "note", message))
        return
    first, last = "born_from", "born_to"
    if kind == "deaths":  # A cohort's file has the stillbirths of its months of birth alone.
        first, last = "greatest(deaths_from, born_from)", "least(deaths_to, born_to)"
    connection.execute(_CELLS.format(first=first, last=last), {"by_area": layout.whole_areas is not None})
    counts = connection.sql(_ROWS, params=[layout.stillbirth_definition]).to_arrow_table()
    reading.tables["stillbirths"] = conform("stillbirths", counts)
    counted = connection.sql("select coalesce(sum(records), 0) from stillbirth_cells").fetchall()[0][0]
    if kind != "stillbirths":
        reading.understood.append(f"Stillbirths were counted apart: {counted:,}.")
        if counted < records:
            message = (
                f"Stillbirths with no place or date, or outside what the file covers: {records - counted:,}. "
                "They were set aside, so stillbirth rates may be too low."
            )
            reading.findings.append(Finding("stillbirths_set_aside", "warning", message))
