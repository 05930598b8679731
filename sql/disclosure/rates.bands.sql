-- A running total stops at the first band that is withheld. A band of published rates goes with its rate.
with shown as (
    select bands.* replace (unless(items, 'births', births) as births, unless(items, 'births', rate) as rate)
    from rates.bands
    left join (from withheld where cohort = 'all') using (source, place, sex, subgroup, period)
    anti join (select *, year as period from thin_years) using (source, place, subgroup, period)
    where not is_small(deaths)
        and not exists (
            select 1 from withheld_cells as cell
            where cell.counts_table = table_of(bands.source) and cell.place = bands.place and cell.sex = bands.sex
                and cell.subgroup = bands.subgroup and cell.period = bands.period and cell.cohort = 'all'
                and cell.age = age_key(age_from_days, age_to_days)
        )
        and (deaths is not null or not exists (
            select 1 from withheld_rates as gone
            where gone.source = bands.source and gone.place = bands.place and gone.sex = bands.sex
                and gone.subgroup = bands.subgroup and gone.period = bands.period
                and gone.age_from_days = bands.age_from_days and gone.age_to_days = bands.age_to_days
        ))
)
select * replace (
    case when sum(age_to_days - age_from_days) over so_far > age_to_days - 0.001
        then cumulative_deaths end as cumulative_deaths,
    case when sum(age_to_days - age_from_days) over so_far > age_to_days - 0.001 and rate is not null
        then cumulative_rate end as cumulative_rate
)
from shown
window so_far as (partition by source, place, sex, subgroup, period order by age_from_days)
