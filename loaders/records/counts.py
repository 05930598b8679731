"""The core tables, from the records that count and the months that they cover."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import duckdb

from firstyear.loaders.records.layout import Layout, Place
from firstyear.warehouse.schema import conform, from_rows

if TYPE_CHECKING:
    import pyarrow as pa

_CALENDAR = """
create macro first_of(month) as make_date(month // 12, month % 12 + 1, 1);
create table periods as
with years as (
    select year from births union select year from deaths union select birth_month // 12 from deaths
    union select unnest(range(born_from // 12, born_to // 12 + 1)) from covers
)
select
    year, year * 12 + number as month, strftime(first_of(year * 12 + number), '%Y-%m') as period,
    first_of(year * 12 + number) as period_start, last_day(first_of(year * 12 + number)) as period_end
from years cross join range(12) as months(number)
where year is not null
union all
select year, -1, year::varchar, make_date(year, 1, 1), make_date(year, 12, 31) from years where year is not null;
"""

# Subgroup `all` stands beside the subgroups.
_KEPT = """
    select * replace (coalesce(month, -1) as month) from {table} where {chosen}
    union all
    select * replace (coalesce(month, -1) as month, 'all' as subgroup) from {table} where {chosen} and subgroup <> 'all'
"""

_BIRTHS = """
with kept as ({kept}),
zeros as (
    select place, sex, subgroup, month // 12 as year, month, 0 as weight
    from (select place, unnest(range(born_from, born_to + 1)) as month from covers)
    join (select distinct place, subgroup from kept where not is_stray) using (place)
    cross join (select unnest({sexes}) as sex)
),
cells as (
    select place, sex, subgroup, year, month, sum(weight) as births
    from (select place, sex, subgroup, year, month, weight from kept union all from zeros)
    group by all
)
select place, sex, subgroup, period, period_start, period_end, month < 0 as month_unknown, births
from cells join periods using (year, month)
"""

_DEATHS = """
with kept as ({kept}),
cells as (
    select
        place, sex, subgroup, year, month, birth_month, age, age_from_days, age_to_days, sum(weight) as deaths,
        if(bool_or(estimated), 'month of death estimated', null) as flag
    from kept left join bands using (youngest, oldest) group by all
)
select
    place, sex, subgroup, died.period, died.period_start, died.period_end, cells.month < 0 as month_unknown,
    coalesce(age, 'unknown') as age, age_from_days, age_to_days, coalesce(born.period, 'unknown') as birth_period,
    born.period_start as birth_start, born.period_end as birth_end, true as sparse, deaths, flag
from cells
join periods as died using (year, month)
left join periods as born on born.month = cells.birth_month
order by place, subgroup, cells.year, cells.month, sex, birth_month, age_from_days, age_to_days
"""

_COVERAGE = """
select distinct
    {place} as place, {region} as region, first_of(deaths_from) as deaths_from,
    last_day(first_of(deaths_to)) as deaths_to, first_of(born_from) as born_from,
    last_day(first_of(born_to)) as born_to, {age_limit}::double as age_to_days
from covers where coalesce(covers.deaths_from <= covers.deaths_to, true)
order by all
"""


def core_tables(
    kind: str,
    layout: Layout,
    regional: bool,
    age_limit: float,
    connection: duckdb.DuckDBPyConnection,
) -> dict[str, pa.Table]:
    """With `regional`, coverage is by state, so that it takes in the municipalities that had no death or birth."""
    connection.execute(_CALENDAR)
    tables = {}
    sexes = ["male", "female"] if "sex" in layout.columns else ["total"]
    for table, query in (("births", _BIRTHS), ("deaths", _DEATHS)):
        for name, chosen in ((table, "fate is null"), (f"stray_{table}", "is_stray")):
            if kind in (table, "linked"):
                kept = _KEPT.format(table=table, chosen=chosen)
                tables[name] = connection.sql(query.format(kept=kept, sexes=sexes)).to_arrow_table()
    if kind != "births" or regional:
        where = (
            {"place": "null::varchar", "region": "area"} if regional else {"place": "place", "region": "null::varchar"}
        )
        tables["coverage"] = connection.sql(_COVERAGE.format(**where, age_limit=age_limit)).to_arrow_table()
    return {name: conform(name, table) for name, table in tables.items() if table.num_rows or "stray" not in name}


def place_names(
    tables: Mapping[str, pa.Table], places: Mapping[str, Place], connection: duckdb.DuckDBPyConnection
) -> dict[str, pa.Table]:
    """What the format knows of the places that are covered or in `tables`, if it knows anything."""
    covered = {name for (name,) in connection.sql("select place from covers").fetchall()}
    names = {name for table in tables.values() for name in table["place"].unique().to_pylist() if name}
    hints = [
        {"place": name, "name_in_file": name, "region": region, "iso_code": iso_code, "kind": sort}
        for name, region, iso_code, sort, *_ in map(places.__getitem__, sorted(names | covered))
        if region or iso_code or sort
    ]
    return {"place_names": from_rows("place_names", hints)} if hints else {}
