-- Births, infant deaths and stillbirths in groups that never overlap, so they are safe to sum within one source and
-- one dimension. Each dimension holds the same births again, so filter to one of each.
-- Borrowed births are the lender's too.
-- grain: source, place, period, sex, dimension and category
-- period_key: the key of bi.dim_period
-- sex: total; male or female where the source has no total
-- dimension: what the births are divided by; see core.groups
-- category: the group, or unknown
-- position: the order in which to show the category
-- method: conventional for the period's deaths; cohort where the source has only the deaths among its births
-- births: live births, except those that other places' rows already count
-- deaths: infant deaths, likewise
-- stillbirths: stillbirths, likewise
-- births_of_aggregate: the births of such a place, kept apart so that no sum counts a birth twice
-- deaths_of_aggregate: its infant deaths
-- stillbirths_of_aggregate: its stillbirths
select
    source, place, period_key(first_day_of(period), last_day_of(period)) as period_key, sex, dimension, category,
    from_value, nullif(to_value, 100000) as to_value, position, method,
    case when is_counted then births end as births, case when is_counted then infant_deaths end as deaths,
    case when is_counted then stillbirths end as stillbirths,
    case when not is_counted then births end as births_of_aggregate,
    case when not is_counted then infant_deaths end as deaths_of_aggregate,
    case when not is_counted then stillbirths end as stillbirths_of_aggregate
from staging.group_counts
join (select *, breakdown as dimension from staging.counted_places where fact = 'groups') as places
    using (source, dimension, place, sex, period, method)
join staging.category_positions using (source, dimension, category)
where is_finest and coalesce(births, infant_deaths, stillbirths) is not null
