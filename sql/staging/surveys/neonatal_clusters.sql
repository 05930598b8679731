-- Each cluster's weighted births 2 to 59 months before the interview, and their deaths before each exact day.
-- Only deaths reported with a known number of days count.
-- grain: source, survey and cluster
-- stored: per source
-- d3: deaths under 3 days
-- d5: deaths under 5 days
-- d7: deaths under 7 days
-- d8: deaths under 8 days
-- d10: deaths under 10 days
-- d12: deaths under 12 days
-- d28: deaths under 28 days
-- sample_deaths: unweighted deaths under 28 days
-- sample_days_5_to_9: unweighted deaths on days 5 to 9
-- undated_deaths: weighted deaths in the first month whose day is not known
with cohort as (
    select
        source, survey, cluster, alive, age_at_death_months,
        case when interview_cmc - birth_cmc between 2 and 59 then weight else 0 end as weight,
        case when not alive and reported_age_unit = 'days' then reported_age end as days
    from core.birth_histories
)
select
    source, survey, cluster, sum(weight) as births,
    sum_or_zero(days < 3, weight) as d3, sum_or_zero(days < 5, weight) as d5, sum_or_zero(days < 7, weight) as d7,
    sum_or_zero(days < 8, weight) as d8, sum_or_zero(days < 10, weight) as d10, sum_or_zero(days < 12, weight) as d12,
    sum_or_zero(days < 28, weight) as d28,
    count(*) filter (where days < 28 and weight > 0) as sample_deaths,
    count(*) filter (where days between 5 and 9 and weight > 0) as sample_days_5_to_9,
    sum_or_zero(not alive and age_at_death_months = 0 and days is null, weight) as undated_deaths
from cohort
group by source, survey, cluster
