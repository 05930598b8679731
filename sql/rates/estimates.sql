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
select * from staging.conventional_estimates
union all
select * from staging.approximate_estimates
union all
select * from staging.other_estimates
union all
select source, place, sex, subgroup, period, period_start, period_end, indicator, method, rate, rate_low, rate_high,
    deaths, denominator, flag
from rates.stillbirths
where is_main
