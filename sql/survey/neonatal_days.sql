-- Weighted deaths by day of age among births 2 to 59 months before the interview, before and after Hill and Choi's
-- adjustment. The adjustment fixes only the totals of days 5-6 and 7-9, which are shown spread evenly.
-- grain: source, survey and day under 28
-- stored: per source
-- age_days: the age at death in days
-- reported_deaths: the deaths as reported
-- adjusted_deaths: the deaths after adjustment; null under 30 neonatal deaths
with reported as (
    select source, survey, reported_age as age_days, sum(weight) as deaths
    from core.birth_histories
    where not alive and reported_age_unit = 'days' and interview_cmc - birth_cmc between 2 and 59
    group by source, survey, reported_age
),
days as (
    select *, unnest(generate_series(0, 27)) as age_days from staging.neonatal_totals
)
select
    source, place, survey, cast(age_days as integer) as age_days, coalesce(deaths, 0) as reported_deaths,
    case
        when sample_deaths < 30 then null
        when age_days in (5, 6) then (early_deaths_adjusted(d5, d10) - d5) / 2
        when age_days in (7, 8, 9) then (d10 - early_deaths_adjusted(d5, d10)) / 3
        else coalesce(deaths, 0)
    end as adjusted_deaths
from days
left join reported using (source, survey, age_days)
