-- The births of every load, in the sources that have several. Those that a file of records set aside count where it
-- is added to one that covers them, or that one to it.
-- grain: load and cell
-- stored: per source
with strays as (
    select stray.*
    from raw.stray_births as stray
    join core.loads as own on own.load_id = stray.load_id
    where exists (
        select 1
        from raw.births as other
        join core.loads as its on its.load_id = other.load_id
        where other.source = stray.source and other.place = stray.place and other.load_id <> stray.load_id
            and year(other.period_start) = year(stray.period_start)
            and (other.period_start <= stray.period_start and other.period_end >= stray.period_end or stray.month_unknown)
            and (own.adds or (its.adds and its.load_id > own.load_id))
    )
)
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, births, flag, load_id, adds
from raw.births
join core.loads using (source, load_id)
where source in (select source from staging.revised_sources where measure = 'births')
union all
select source, place, sex, subgroup, period, period_start, period_end, month_unknown, births, flag, load_id, true
from strays
