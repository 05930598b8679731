-- The counts that a load replaces with far fewer, so that it may hold other events rather than a revision. They fall
-- by over half: by 5 or more in a place, a period or the two, or by 2 or more over all that the load replaces. For
-- records that only touch the earlier ones at their edge, a fall of a fifth is enough.
-- grain: load, measure, place and period
with sizes as (
    select load_id as by_load, 'deaths' as measure, sum(deaths) as events
    from staging.loaded_deaths
    where sparse and subgroup = 'all'
    group by load_id
    union all
    select load_id, 'births', sum(births)
    from staging.loaded_births
    where is_month(period) and subgroup = 'all'
    group by load_id
)
select source, place, measure, period, by_load, old_amount, new_amount
from staging.revised_totals
left join sizes using (by_load, measure)
where measure <> 'population'
window
    in_place as (partition by by_load, measure, place),
    in_period as (partition by by_load, measure, period),
    in_load as (partition by by_load, measure)
qualify new_amount < old_amount and (
    falls_far(old_sum, new_sum, 0.5, old_amount - new_amount, 5)
    or falls_far(sum(old_sum) over in_place, sum(new_sum) over in_place, 0.5,
        sum(old_amount - new_amount) over in_place, 5)
    or falls_far(sum(old_sum) over in_period, sum(new_sum) over in_period, 0.5,
        sum(old_amount - new_amount) over in_period, 5)
    or falls_far(sum(old_sum) over in_load, sum(new_sum) over in_load,
        case when sum(new_sum) over in_load < events / 4 then 0.8 else 0.5 end,
        sum(old_amount - new_amount) over in_load, 2)
)
