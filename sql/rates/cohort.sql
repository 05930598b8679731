-- The deaths under one year among a month's or a year's births, over those births: the true risk.
-- It exists only once the cohort has been followed for a full year.
-- grain: source, place, sex, subgroup, period of birth and indicator
-- rate: deaths per 1,000 live births
-- denominator: the cohort's live births
with spread as (
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator,
        for_indicator_of_four(indicator, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths) as deaths,
        births, level_flag(subgroup, infant_deaths, neonatal_deaths, births) as level_warning,
        join_flags(flag, age_flag(indicator, neonatal_days, infant_deaths - neonatal_deaths - postneonatal_deaths,
            infant_deaths)) as flag
    from staging.cohort_counts
    cross join reference.indicators
    where age_to_days <= 365
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator,
    per_thousand(deaths, births) as rate, deaths, births as denominator,
    join_flags(case when deaths <= births then level_warning end, flag) as flag
from spread
where deaths is not null
