-- The deaths that can be placed in a month of birth: those from individual records, and from tables by month of death.
-- is_observed: true where the month of birth is known
with cells as (
    select
        source, place, sex, subgroup, period, period_start, period_end, birth_period, birth_start, birth_end,
        age_from_days, age_to_days, stage, deaths
    from staging.record_cells
    union all
    select
        source, place, sex, subgroup, period, band.period_start, band.period_end, birth_period, null, null,
        age_from_days, age_to_days, stage, deaths
    from staging.table_bands as band
    join rates.counts using (source, place, sex, subgroup, period)
    where is_month(period) and birth_period = 'all' and not from_records and infant_deaths is not null
        and source in (select source from staging.monthly_sources)
)
select
    source, place, sex, subgroup, period, period_start, period_end, birth_start, birth_end,
    coalesce(age_from_days, 0) as age_from_days, coalesce(age_to_days, 365) as age_to_days, stage,
    is_month(birth_period) and birth_period <> 'unknown' as is_observed, sum(deaths) as deaths
from cells
where deaths > 0
group by source, place, sex, subgroup, period, period_start, period_end, birth_period, birth_start, birth_end,
    age_from_days, age_to_days, stage
