-- The rates of years and runs of years that checks and fits start from: all but the approximate ones. Those of
-- stillbirths are left out, as they can be compared only within one definition; see rates.stillbirths.
-- grain: source, place, sex, subgroup, period, indicator and method
-- method: how the rate was arrived at; see reference.methods
-- denominator: what the deaths were divided by; for lexis and adjusted, the number that gives the rate
select * from staging.conventional_estimates where not is_month(period)
union all
select * from staging.other_period_rates
