-- The rates of years and runs of years that comparisons and fits start from. Those of stillbirths are left out, as
-- they can be compared only within one definition; see rates.stillbirths.
-- grain: source, place, sex, subgroup, period, indicator and method
-- stored: per source
select * from rates.estimates where not is_month(period) and not is_of_total_births(indicator)
