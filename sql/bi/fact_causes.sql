-- Infant deaths by cause, each under the narrowest cause that it is known to be in, so they are safe to sum within one
-- source and one list. A subtotal has only the deaths that are in none of its parts. Filter to one source and one list.
-- grain: source, place, period, sex and cause
-- period_key: the key of bi.dim_period
-- sex: total; male or female where the source has no total
-- list: nchs130, brazil_avoidable, icd_chapter, as_published, or the name of your own
-- cause_key: the key of bi.dim_cause
-- method: conventional for the period's deaths; cohort where the source has only the deaths among its births
-- deaths: infant deaths, except those that other places' rows already count
-- deaths_of_aggregate: the deaths of such a place, kept apart so that no sum counts a death twice
select
    source, place, period_key(first_day_of(period), last_day_of(period)) as period_key, sex, list,
    list || ': ' || code as cause_key, method, case when is_counted then home_deaths end as deaths,
    case when not is_counted then home_deaths end as deaths_of_aggregate
from staging.cause_sums
join (select * from staging.counted_places where fact = 'causes') as places using (source, place, sex, period, method)
where subgroup = 'all' and indicator = 'imr' and home_deaths <> 0
