-- The seasonal pattern: each calendar month against its year, averaged over the complete years.
-- The month is that of birth for the cohort rate, and that of death for the adjusted rate.
-- grain: source, place, sex, subgroup, indicator, method and calendar month
-- month: 1 for January
-- years: the number of years averaged
-- index_low: the lower 95% limit, from the month's deaths
-- index_high: the upper limit
select
    source, place, sex, subgroup, indicator, method, cast(month(period_start) as integer) as month,
    avg(seasonal_index) as seasonal_index,
    avg(seasonal_index) * poisson_low(sum(deaths)) / nullif(sum(deaths), 0) as index_low,
    avg(seasonal_index) * poisson_high(sum(deaths)) / nullif(sum(deaths), 0) as index_high,
    count(*) as years, sum(deaths) as deaths
from cohort.seasonal_months
group by source, place, sex, subgroup, indicator, method, month(period_start)
