-- The indicators.
-- grain: indicator
select indicator, name, age_from_days, age_to_days, position from reference.indicators
