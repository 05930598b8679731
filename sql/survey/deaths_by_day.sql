-- The DHS Program's table C.5: weighted deaths at 0 to 30 days, by the age as reported.
-- grain: source, survey, years before it, and day
-- age_days: the age at death in days
-- percent_early: the period's deaths under 7 days, as a percentage of those at 0 to 30 days
select
    source, place, survey, years_before, reported_age as age_days, deaths,
    100 * sum(case when reported_age < 7 then deaths else 0 end) over same_period
        / nullif(sum(deaths) over same_period, 0) as percent_early
from staging.reported_ages
where reported_age_unit = 'days' and reported_age <= 30
window same_period as (partition by source, survey, years_before)
