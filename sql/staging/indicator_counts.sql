-- rates.counts with one row for each indicator that its bands allow.
-- grain: source, place, sex, subgroup, period and indicator
with spread as (
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator,
        for_indicator(indicator, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths,
            infant_deaths) as deaths,
        births, population,
        join_flags(flag, age_flag(indicator, neonatal_days, unknown_age_deaths, infant_deaths)) as flag
    from rates.counts
    cross join reference.indicators
    where age_to_days <= 365
)
select * from spread where deaths is not null
