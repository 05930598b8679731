-- staging.main_rates and the approximate ones, for comparing formulas.
-- grain: source, place, sex, subgroup, period, indicator and method
-- method: how the rate was arrived at; see reference.methods
-- denominator: what the deaths were divided by; for lexis and adjusted, the number that gives the rate
select * from staging.main_rates
union all
select * from staging.approximate_estimates where not is_month(period)
