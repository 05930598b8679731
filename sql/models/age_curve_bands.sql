-- The deaths that each fitted curve expects in each band: its integral over the band.
-- grain: source, place, sex, subgroup, period, model, method and age band
-- stored: per source
-- expected_deaths: the deaths expected; null where the source has only rates
-- expected_rate: the same per 1,000 live births
-- first_component_rate: the first term's part of expected_rate
-- second_component_rate: the second term's part; null for the exponential
with integrated as (
    select
        source, place, sex, subgroup, period, band.period_start, band.period_end, model, method,
        age, age_from_days, age_to_days, deaths, births, rate,
        curve_deaths({'a': a, 'alpha': alpha, 'b': b, 'c': c, 'beta': beta, 'from_months': from_months,
            'to_months': to_months}) as term
    from staging.fitted_curves
    join staging.bands_in_months as band using (source, place, sex, subgroup, period)
    where allows_curves and status = 'ok' and from_months >= first_month
)
select
    source, place, sex, subgroup, period, period_start, period_end, model, method, age, age_from_days, age_to_days,
    deaths, rate,
    (term.first_component + coalesce(term.second_component, 0)) * births / 100000 as expected_deaths,
    (term.first_component + coalesce(term.second_component, 0)) / 100 as expected_rate,
    term.first_component / 100 as first_component_rate, term.second_component / 100 as second_component_rate
from integrated
