-- Every rate, by every method that the data allow. A rate that cannot be computed has no row; see quality.findings.
-- grain: source, place, sex, subgroup, period, indicator and method
-- method: how the rate was arrived at; see reference.methods
-- indicator: enmr, lnmr, nmr, pnmr, imr, cmr, u5mr, stillbirth or perinatal; see reference.indicators
-- rate: deaths per 1,000 live births; for age_zero, per 1,000 person-years; for cmr, per 1,000 who reach one year; for
--   stillbirth and perinatal, per 1,000 live births and stillbirths
-- rate_low: the lower 95% limit: Byar's for counts, 2 standard errors for surveys, the publisher's own if published
-- rate_high: the upper limit
-- deaths: the deaths counted; null for published and survey rates
-- denominator: what the deaths were divided by; for lexis and adjusted, the number that gives the rate
with counted as (
    select 'conventional' as method, * from rates.conventional
    union all
    select 'lexis', * from rates.lexis
    union all
    select 'weighted_births', * from rates.weighted_births
    union all
    select 'age_zero', * from rates.age_zero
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
select source, place, sex, subgroup, period, period_start, period_end, indicator, method, rate, rate_low, rate_high,
    deaths, denominator, flag
from rates.stillbirths
where is_main
union all
select source, place, sex, subgroup, period, period_start, period_end, indicator, 'survey', rate, rate_low, rate_high,
    null, null, flag
from survey.rates
where rate is not null
