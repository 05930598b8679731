-- The rates of rates.estimates that need more than a period's counts: dates of birth, a publisher or a survey.
-- grain: source, place, sex, subgroup, period, indicator and method
-- method: how the rate was arrived at; see reference.methods
-- denominator: what the deaths were divided by; for lexis and adjusted, the number that gives the rate
with counted as (
    select 'lexis' as method, * from rates.lexis
    union all
    select 'cohort', * from rates.cohort
    union all
    select 'adjusted', * from rates.adjusted
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, method, rate,
    per_thousand(poisson_low(deaths), denominator) as rate_low,
    per_thousand(poisson_high(deaths), denominator) as rate_high,
    deaths, denominator, join_flags(count_flag(deaths, denominator), flag) as flag
from counted
union all
select source, place, sex, subgroup, period, period_start, period_end, indicator, 'published', rate, rate_low,
    rate_high, null, null, flag
from rates.published
where not is_of_total_births(indicator)
union all
select source, place, sex, subgroup, period, period_start, period_end, indicator, 'survey', rate, rate_low, rate_high,
    null, null, flag
from survey.rates
where rate is not null
