"""How far allocated deaths are from the true months of birth, in a file of individual deaths that has them.

python -m benchmarks.allocation DOINF21.dbc
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import firstyear

# Each way of printing the deaths by age, as SQL on a death's first age in days.
BANDS = {
    "monthly bands": """
        case
            when age_from_days < 7 then '0-6 days' when age_from_days < 28 then '7-27 days'
            when age_from_days < 60 then '28 days to under 2 months'
            else round(age_from_days / 30.4375)::integer || ' months'
        end
    """,
    "one band for 28-364 days": """
        case when age_from_days < 7 then '0-6 days' when age_from_days < 28 then '7-27 days' else '28-364 days' end
    """,
}
KNOWN = "core.deaths where source = 'records' and birth_period <> 'unknown' and age_from_days is not null"
ERRORS = f"""
    with cells as (
        select birth_period, period as death_period, deaths as true_deaths, 0 as allocated from {KNOWN}
        union all
        select birth_period, death_period, 0, deaths from cohort.deaths where source = ?
    ),
    by_cell as (select birth_period, sum(true_deaths) as true_deaths, sum(allocated) as allocated from cells
        group by birth_period, death_period),
    by_month as (select birth_period, sum(true_deaths) as true_deaths, sum(allocated) as allocated from cells
        group by birth_period)
    select
        (select 50 * sum(abs(allocated - true_deaths)) / sum(true_deaths) from by_cell) as misplaced_percent,
        100 * avg(abs(allocated / true_deaths - 1)) as mean_month_error_percent,
        100 * max(abs(allocated / true_deaths - 1)) as worst_month_error_percent,
        (select sum(true_deaths) from by_month
            where birth_period < (select min(period) from {KNOWN})) as true_earlier_births,
        (select sum(allocated) from by_month
            where birth_period < (select min(period) from {KNOWN})) as allocated_earlier_births
    from by_month
    where birth_period in (select period from {KNOWN})
"""


def main(path: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        warehouse = firstyear.connect(Path(folder) / "warehouse")
        warehouse.load(path, source="records", place="Everywhere")
        for name, band in BANDS.items():
            cells = warehouse.sql(
                f"select place, period, {band} as age, sum(deaths) as deaths from {KNOWN} group by all"
            )
            table = cells.pivot_table("deaths", ["place", "period"], "age", fill_value=0)
            table.to_csv(printed := Path(folder) / "table.csv")
            warehouse.load(printed, source=name)
            print(f"{name}\n{warehouse.sql(ERRORS, [name]).iloc[0].round(2).to_string()}\n")


if __name__ == "__main__":
    main(sys.argv[1])
