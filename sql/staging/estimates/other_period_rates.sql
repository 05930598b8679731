-- staging.other_estimates for years and runs of years. Only these are slow enough to derive that they are stored.
-- grain: source, place, sex, subgroup, period, indicator and method
-- stored: per year
select * from staging.other_estimates where not is_month(period)
