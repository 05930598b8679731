-- rates.counts with one row for each indicator that its bands allow.
-- grain: source, place, sex, subgroup, period and indicator
with judged as (
    select *, level_flag(subgroup, infant_deaths, neonatal_deaths, births) as level_warning from rates.counts
),
spread as (
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator,
        for_indicator(indicator, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths,
            infant_deaths) as deaths,
        births, population, level_warning,
        join_flags(flag, age_flag(indicator, neonatal_days, unknown_age_deaths, infant_deaths)) as flag
    from judged
    cross join reference.indicators
    where age_to_days <= 365
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, deaths, births, population,
    -- More deaths than births has a stronger flag of its own.
    join_flags(case when deaths <= births then level_warning end, flag) as flag
from spread
where deaths is not null
