-- A year's deaths over a weighted mean of that year's and the previous year's births.
-- Use it when births change fast and the deaths' year of birth is not known. The weight is in core.settings.
-- grain: source, place, sex, subgroup, year and indicator
-- rate: deaths per 1,000 live births
-- denominator: a times the previous year's births, plus 1 - a times this year's
select * from rates.weighted((select previous_share from core.settings))
