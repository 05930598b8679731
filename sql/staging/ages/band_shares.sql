-- The rates by the end of the first day, week, month and year, for the checks on the age pattern.
-- grain: source, place, sex, subgroup and period
-- sample_deaths: the infant deaths; for a source with only rates, those of its likely births
-- first_day: deaths under one day per 1,000 live births
-- first_week: the same under 7 days
-- infant: the same under one year
select
    source, place, sex, subgroup, period,
    max(cumulative_rate) filter (where age_to_days = 1) as first_day,
    max(cumulative_rate) filter (where age_to_days = 7) as first_week,
    max(cumulative_rate) filter (where age_to_days = 365) as infant,
    max(coalesce(cumulative_deaths, cumulative_rate * likely_births / 1000))
        filter (where age_to_days = 365) as sample_deaths
from rates.bands
join staging.banded_sources using (source)
left join staging.published_sizes using (source, place, sex, subgroup, period)
group by source, place, sex, subgroup, period
