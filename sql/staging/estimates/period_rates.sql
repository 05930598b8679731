-- staging.main_rates and the approximate ones, for comparing formulas.
-- grain: source, place, sex, subgroup, period, indicator and method
select * from staging.main_rates
union all
select * from staging.approximate_estimates where not is_month(period)
