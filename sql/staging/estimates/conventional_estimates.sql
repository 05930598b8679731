-- The conventional rates of rates.estimates, with their limits.
-- grain: source, place, sex, subgroup, period, indicator and method
-- method: how the rate was arrived at; see reference.methods
-- denominator: what the deaths were divided by; for lexis and adjusted, the number that gives the rate
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, 'conventional' as method, rate,
    per_thousand(poisson_low(deaths), denominator) as rate_low,
    per_thousand(poisson_high(deaths), denominator) as rate_high,
    deaths, denominator, join_flags(count_flag(deaths, denominator), flag) as flag
from rates.conventional
