-- Live births in cells that never overlap within a source, so they are safe to sum there. Filter to one source.
-- grain: source, place, period, sex and subgroup
-- period_key: the key of bi.dim_period
-- sex: male or female; total only where the source's sexes do not add up to it
-- births: live births, except those that other places' rows already count
-- births_of_aggregate: the births of such a place, kept apart so that no sum counts a birth twice
select
    source, place, period_key(period_start, period_end) as period_key, sex, subgroup,
    case when is_counted then births end as births,
    case when not is_counted then births end as births_of_aggregate
from staging.additive_counts
where measure = 'births'
