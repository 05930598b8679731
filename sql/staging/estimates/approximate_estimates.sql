-- The rates of rates.estimates that put the same deaths over another denominator, with their limits.
-- grain: source, place, sex, subgroup, period, indicator and method
-- method: how the rate was arrived at; see reference.methods
-- denominator: what the deaths were divided by; for lexis and adjusted, the number that gives the rate
with counted as (
    select 'weighted_births' as method, * from rates.weighted_births
    union all
    select 'age_zero', * from rates.age_zero
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, method, rate,
    per_thousand(poisson_low(deaths), denominator) as rate_low,
    per_thousand(poisson_high(deaths), denominator) as rate_high,
    deaths, denominator, join_flags(count_flag(deaths, denominator), flag) as flag
from counted
