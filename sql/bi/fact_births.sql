-- Live births in cells that never overlap within a source, so they are safe to sum there. Filter to one source.
-- grain: source, place, period, sex and subgroup
-- period_key: the key of bi.dim_period
-- sex: male or female; total only where the source's sexes do not add up to it
-- births: live births, except those of a place that holds other places
-- births_of_aggregate: the births of such a place, kept apart so that no sum counts a birth twice
select
    source, place, period_key(period_start, period_end) as period_key, sex, subgroup,
    case when holder.place is null then amount end as births,
    case when holder.place is not null then amount end as births_of_aggregate
from staging.additive_counts
left join staging.overlapping_places as holder using (source, place)
where measure = 'births'
