-- The age pattern of deaths: each band's density, its ratio to the next, and its sex ratio.
-- grain: source, place, sex, subgroup, period and age band
-- density: deaths per month of age per 100,000 births
-- ratio_to_next: the density over the next band's; under 1 where mortality rises with age
-- sex_ratio: the boys' rate in the band over the girls'
with densities as (
    select
        source, place, sex, subgroup, period, period_start, period_end, age, age_from_days, age_to_days, from_months,
        to_months, deaths, births, rate, 100 * rate / nullif(to_months - from_months, 0) as density
    from staging.bands_in_months
)
select
    *,
    case when lead(age_from_days) over by_age = age_to_days
        then density / nullif(lead(density) over by_age, 0) end as ratio_to_next,
    max(case when sex = 'male' then rate end) over same_band
        / nullif(max(case when sex = 'female' then rate end) over same_band, 0) as sex_ratio
from densities
window
    by_age as (partition by source, place, sex, subgroup, period order by age_from_days),
    same_band as (partition by source, place, subgroup, period, age_from_days, age_to_days)
