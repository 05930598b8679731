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
    select * replace (coalesce(month, -1) as month) from {table} where fate is null
    union all
    select * replace (coalesce(month, -1) as month, 'all' as subgroup) from {table}
    where fate is null and subgroup <> 'all'
"""

_BIRTHS = f"""
with kept as ({_KEPT.format(table="births")}),
zeros as (
    select place, sex, subgroup, month // 12 as year, month, 0 as weight
    from (select place, unnest(range(born_from, born_to + 1)) as month from covers)
    join (select distinct place, subgroup from kept) using (place)
    cross join (select unnest({{sexes}}) as sex)
),
cells as (
    select place, sex, subgroup, year, month, sum(weight) as births
    from (select place, sex, subgroup, year, month, weight from kept union all from zeros)
    group by all
)
select place, sex, subgroup, period, period_start, period_end, month < 0 as month_unknown, births
from cells join periods using (year, month)
"""

_DEATHS = f"""
with kept as ({_KEPT.format(table="deaths")}),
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
from covers where covers.deaths_from <= covers.deaths_to
order by all
"""


def core_tables(
    kind: str,
    layout: Layout,
    places: Mapping[str, Place],
    regional: bool,
    age_limit: float,
    connection: duckdb.DuckDBPyConnection,
) -> dict[str, pa.Table]:
    """With `regional`, coverage is by state, so that it takes in the municipalities that had no death."""
    connection.execute(_CALENDAR)
    tables = {}
    if kind != "deaths":
        sexes = ["male", "female"] if "sex" in layout.columns else ["total"]
        tables["births"] = connection.sql(_BIRTHS.format(sexes=sexes)).to_arrow_table()
    if kind != "births":
        tables["deaths"] = connection.sql(_DEATHS).to_arrow_table()
        where = (
            {"place": "null::varchar", "region": "area"} if regional else {"place": "place", "region": "null::varchar"}
        )
        tables["coverage"] = connection.sql(_COVERAGE.format(**where, age_limit=age_limit)).to_arrow_table()
    tables = {name: conform(name, table) for name, table in tables.items()}
    named = (places[name] for (name,) in connection.sql("select distinct place from covers order by 1").fetchall())
    hints = [
        {"place": name, "name_in_file": name, "region": region, "iso_code": iso_code, "kind": sort}
        for name, region, iso_code, sort, *_ in named
        if region or iso_code or sort
    ]
    return tables | ({"place_names": from_rows("place_names", hints)} if hints else {})
