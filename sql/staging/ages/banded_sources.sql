-- The sources that split the first year by age. Where there is none, no model of the age pattern is even planned.
-- grain: source
-- stored: per source
select distinct source from rates.bands where age_from_days > 0 or age_to_days < 365
