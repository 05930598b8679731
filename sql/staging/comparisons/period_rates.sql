-- The rates of years and runs of years that comparisons and fits start from.
-- grain: source, place, sex, subgroup, period, indicator and method
-- stored: per source
select * from rates.estimates where not is_month(period)
