-- The rates by the end of the first day, week and year, for the checks on the age pattern.
-- The bands must reach the year's end.
-- grain: source, place, sex, subgroup and period
-- sample_deaths: the infant deaths; for a source with only rates, those of its likely births
-- first_day: deaths under one day per 1,000 live births
-- first_week: the same under 7 days
-- infant: the same under one year
with first_days as (
    select source, place, sex, subgroup, period, cumulative_rate as first_day from rates.bands where age_to_days = 1
),
first_weeks as (
    select source, place, sex, subgroup, period, cumulative_rate as first_week from rates.bands where age_to_days = 7
)
select
    source, place, sex, subgroup, period, first_day, first_week, cumulative_rate as infant,
    coalesce(cumulative_deaths, cumulative_rate * likely_births / 1000) as sample_deaths
from rates.bands
join staging.banded_sources using (source)
left join first_days using (source, place, sex, subgroup, period)
left join first_weeks using (source, place, sex, subgroup, period)
left join staging.published_sizes using (source, place, sex, subgroup, period)
where age_to_days = 365
