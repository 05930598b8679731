-- Each indicator's deaths from individual records, zeros included, for the periods that the records cover in full.
-- grain: source, place, sex, subgroup and period
-- stored: per source
-- early_deaths: deaths under 7 days
-- late_deaths: deaths from 7 days to the end of the neonatal period
-- neonatal_deaths: deaths in the neonatal period
-- postneonatal_deaths: deaths after the neonatal period and before the first birthday
-- infant_deaths: deaths before the first birthday, those of unknown infant age too
-- unknown_age_deaths: infant deaths of unknown age, which are in no other band
with cells as (
    select source, place, sex, subgroup, period, stage, deaths from staging.record_cells where is_month(period)
    union all
    select source, place, sex, subgroup, left(period, 4), stage, deaths from staging.record_cells
)
select
    source, place, sex, subgroup, period, period_start, period_end,
    case when splits_week and age_to_days >= 7 then sum_or_zero(stage = 'early', deaths) end as early_deaths,
    case when splits_week and splits_month and age_to_days >= 28
        then sum_or_zero(stage = 'late', deaths) end as late_deaths,
    case when splits_month and age_to_days >= 28
        then sum_or_zero(stage in ('early', 'late', 'neonatal'), deaths) end as neonatal_deaths,
    case when splits_month and age_to_days = 365
        then sum_or_zero(stage = 'postneonatal', deaths) end as postneonatal_deaths,
    case when age_to_days = 365 then sum_or_zero(stage is not null, deaths) end as infant_deaths,
    sum_or_zero(stage = 'unknown', deaths) as unknown_age_deaths,
    neonatal_days
from staging.record_periods
left join cells using (source, place, sex, subgroup, period)
where not is_cohort
group by source, place, sex, subgroup, period, period_start, period_end, age_to_days, neonatal_days, splits_week,
    splits_month
