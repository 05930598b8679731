-- The whole years whose individual births or deaths are counted by a dimension, or by cause. Within one, a group with
-- no row is zero, and the groups add up to the year's count in core.births or core.deaths.
-- grain: source, place, year, measure, kind of year and dimension
-- stored: per source
-- measure: births or deaths
-- year_of: death, for the deaths of the year; or birth, for its births and the deaths among them
-- dimension: what they are counted by: cause, or a dimension of core.groups
-- linked: true where a death's group is the one on its birth record. Null for births
-- age_to_days: the age in days up to which the deaths are complete
-- neonatal_days: the age at which the neonatal period is taken to end
-- splits_week: whether the stages tell the first week from the rest
-- splits_month: whether they tell neonatal deaths from postneonatal ones
select
    totals.source, place, period, first_day_of(period) as period_start, last_day_of(period) as period_end, measure,
    year_of, dimension, linked, age_to_days, neonatal_days, splits_week, splits_month
from staging.breakdown_totals as totals
left join staging.record_sources as told on told.source = totals.source and measure = 'deaths'
where is_same_count(total, grouped)
