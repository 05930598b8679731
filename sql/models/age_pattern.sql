-- The age pattern of deaths: each band's density, its ratio to the next, and its sex ratio.
-- grain: source, place, sex, subgroup, period and age band
-- from_months: the band's first age in months
-- to_months: the age in months that the band stops short of
-- density: deaths per month of age per 100,000 births
-- ratio_to_next: the density over the next band's; under 1 where mortality rises with age
-- sex_ratio: the boys' rate in the band over the girls'
with series as (
    select
        *,
        -- Rounding to the paper's months would distort bands that are cut by the day or the week past two months.
        bool_or(age_to_days > 60 and (age_to_days - age_from_days < 25 or age_in_months(age_to_days) % 1 > 0))
            over same_series as is_by_days
    from rates.bands
    join staging.banded_sources using (source)
    window same_series as (partition by source, place, sex, subgroup, period)
    qualify count(*) over same_series > 1
),
in_months as (
    select
        source, place, sex, subgroup, period, period_start, period_end, age, age_from_days, age_to_days,
        case when is_by_days then age_from_days / 30.4375 else age_in_months(age_from_days) end as from_months,
        case when is_by_days then age_to_days / 30.4375 else age_in_months(age_to_days) end as to_months,
        deaths, births, rate
    from series
),
densities as (
    select *, 100 * rate / nullif(to_months - from_months, 0) as density from in_months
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
