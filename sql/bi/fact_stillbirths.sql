-- Stillbirths in cells that never overlap within a source, under one definition each. The stillbirth rate of any
-- selection in one source is 1000 * sum(stillbirths) / sum(total_births), if no cell of it lacks the births.
-- grain: source, place, period and sex
-- period_key: the key of bi.dim_period
-- sex: total; male or female where the source has no total
-- definition: from what age or weight a stillbirth counts, or unstated
-- stillbirths: stillbirths, except those that other places' rows already count
-- perinatal_deaths: those and the deaths under 7 days
-- total_births: those and the live births
-- stillbirths_of_aggregate: the stillbirths of such a place, kept apart so that no sum counts one twice
select
    source, place, period_key(first_day_of(period), last_day_of(period)) as period_key, sex, definition,
    case when is_counted then stillbirths end as stillbirths,
    case when is_counted then coalesce(perinatal_deaths, stillbirths + early_deaths) end as perinatal_deaths,
    case when is_counted then births + stillbirths end as total_births,
    case when not is_counted then stillbirths end as stillbirths_of_aggregate
from staging.yearly_counts
join (select * from staging.counted_places where fact = 'stillbirths') as places
    using (source, place, sex, period, method)
where subgroup = 'all'
