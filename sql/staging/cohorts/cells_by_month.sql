-- The deaths that can be placed in a month of birth: those from individual records, and from tables by month of death.
-- grain: source, series, period, birth period and age band
-- stored: per year
-- is_observed: true where the month of birth is known
with recorded as (
    select
        source, series, period_start, period_end, birth_start, birth_end, age_from_days, age_to_days, stage,
        is_month(birth_period) and birth_period <> 'unknown' as is_observed, sum(deaths) as deaths
    from staging.record_cells
    join staging.cohort_series using (source, place, sex, subgroup)
    where deaths > 0
    group by source, series, period_start, period_end, birth_period, birth_start, birth_end, age_from_days, age_to_days,
        stage
),
cells as (
    select * from recorded
    union all
    select
        source, series, band.period_start, band.period_end, null, null, age_from_days, age_to_days, stage, false, deaths
    from staging.table_bands as band
    join staging.series_counts using (source, place, sex, subgroup, period)
    where deaths > 0 and is_month(period) and birth_period = 'all' and not from_records and infant_deaths is not null
)
select
    source, series, period_start, period_end, birth_start, birth_end, coalesce(age_from_days, 0) as age_from_days,
    coalesce(age_to_days, 365) as age_to_days, stage, is_observed, deaths
from cells
