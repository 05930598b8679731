-- A load that was added to another with the very same counts, beyond chance: probably the same events in another file.
-- A count of n is met again by chance at most 1 / sqrt(2 pi n) of the time, and a count of 1 says nothing.
-- stored: per source
with cells as (
    select source, load_id, 'births' as measure, place, sex, period, sum(births) as amount
    from staging.loaded_births
    where source in (select source from core.loads where adds) and subgroup = 'all'
    group by source, load_id, place, sex, period
    union all
    select source, load_id, 'deaths', place, sex, period, sum(deaths)
    from staging.loaded_deaths
    where source in (select source from core.loads where adds) and subgroup = 'all' and by_load is null
    group by source, load_id, place, sex, period
),
alike as (
    select source, added.load_id, earlier.load_id as earlier_id
    from cells as added
    join cells as earlier using (source, measure, place, sex, period)
    where earlier.load_id < added.load_id and greatest(added.amount, earlier.amount) > 1
    group by source, added.load_id, earlier.load_id
    having avg(case when added.amount = earlier.amount then 1.0 else 0.0 end) >= 0.8
        and sum(case when added.amount = earlier.amount then ln(2 * pi() * added.amount) / 2 end) > ln(1000000.0)
)
select
    alike.source, cast(null as varchar) as place, 'total' as sex, 'all' as subgroup, cast(null as varchar) as period,
    'warning' as severity,
    added.file || ' was added to ' || earlier.file || ', but has the very same counts where the two meet. If they '
    || 'hold the same events, those now count twice: remove the older with `firstyear unload --id ' || earlier_id || '`.'
        as message
from alike
join core.loads as added on added.load_id = alike.load_id
join core.loads as earlier on earlier.load_id = earlier_id
where added.adds
