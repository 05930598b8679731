-- The age pattern of deaths: each band's density, its ratio to the next, and its sex ratio.
-- grain: source, place, sex, subgroup, period and age band
-- from_months: the band's first age in months
-- to_months: the age in months that the band stops short of
-- density: deaths per month of age per 100,000 births
-- ratio_to_next: the density over the next band's; under 1 where mortality rises with age
-- sex_ratio: the boys' rate in the band over the girls'
with densities as (
    select
        source, place, sex, subgroup, period, period_start, period_end, age, age_from_days, age_to_days,
        age_in_months(age_from_days) as from_months, age_in_months(age_to_days) as to_months, deaths, births, rate,
        100 * rate / (age_in_months(age_to_days) - age_in_months(age_from_days)) as density
    from rates.bands
    qualify count(*) over (partition by source, place, sex, subgroup, period) > 1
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
