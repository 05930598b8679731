-- The births, deaths and stillbirths of years and runs of years, side by side.
-- grain: source, place, sex, subgroup, period and method
-- method: conventional for the period's deaths; cohort for the deaths among its births
with still as (
    select * from staging.stillbirth_counts
    qualify row_number()
        over (partition by source, place, sex, subgroup, period order by stillbirths is null, preference) = 1
)
select
    source, place, sex, subgroup, period, 'conventional' as method, births, early_deaths, late_deaths, neonatal_deaths,
    postneonatal_deaths, infant_deaths, stillbirths, perinatal_deaths, definition, neonatal_days,
    join_flags(live.flag, still.flag) as flag
from rates.counts as live
full join still using (source, place, sex, subgroup, period)
where not is_month(period)
union all
select
    source, place, sex, subgroup, period, 'cohort', births, early_deaths,
    for_indicator_of_four('lnmr', early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths), neonatal_deaths,
    postneonatal_deaths, infant_deaths, null, null, null, neonatal_days, flag
from staging.cohort_counts
where not is_month(period)
