-- The five rates for each of the twenty Gregorian years before the one in which fieldwork began, as far as the
-- histories reach. A year has few deaths, so its limits are those of a Poisson count as precise as the rate.
-- grain: source, survey, year and indicator
-- year: the calendar year
-- rate: deaths per 1,000 live births; for cmr, per 1,000 who reach one year
-- se: the jackknife standard error
-- rate_low: the lower 95% limit
-- rate_high: the upper limit
-- exposed: the unweighted children exposed in the rate's thinnest age segment
-- flag: as in survey.rates. Do not publish a suppressed rate.
with years as (
    select
        rates.*, year(first_interview) - year(period_start) as years_back,
        power(rate / nullif(se, 0) * 1.96 / jackknife_reach(clusters), 2) as effective_deaths
    from staging.window_rates('years', null, null, null) as rates
    join survey.surveys using (source, survey)
    where rate is not null
)
select
    source, place, sex, subgroup, period, period_start, period_end, survey,
    cast(year(period_start) as integer) as year, indicator, rate, se,
    rate * poisson_low(effective_deaths) / nullif(effective_deaths, 0) as rate_low,
    case when effective_deaths > 0 then least(1000, rate * poisson_high(effective_deaths) / effective_deaths) end
        as rate_high,
    exposed,
    join_flags(flag, case when years_back > 15 then 'partial: the older mothers of that time are not in the sample' end)
        as flag
from years
