-- A month's deaths per day, each over the births per day of the child's birth month; a year is the mean of its months.
-- It is free of swings in births and of the months' lengths.
-- grain: source, place, sex, subgroup, period of death and indicator
-- rate: deaths per 1,000 live births
-- denominator: the number of births that gives the rate from the deaths
with spread as (
    select
        counts.*, for_indicator_of_four(indicator, early_rate, neonatal_rate, postneonatal_rate, infant_rate) as rate
    from staging.adjusted_rates
    join staging.indicator_counts as counts using (source, place, sex, subgroup, period)
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator,
    rate, deaths, coalesce(per_thousand(nullif(deaths, 0), rate), births) as denominator, flag
from spread
where (rate > 0) = (deaths > 0) and (deaths > 0 or births > 0)
