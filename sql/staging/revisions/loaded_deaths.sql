-- The deaths of every load, in the sources that have several. Those that a file of records set aside count where it
-- is added to one that covers them, or that one to it.
-- grain: load and cell
-- stored: per source
-- by_load: the first later load of individual deaths that stands instead of everything within its reach
with strays as (
    select stray.*
    from raw.stray_deaths as stray
    join core.loads as own on own.load_id = stray.load_id
    where exists (
        select 1
        from staging.loaded_coverage as other
        where other.source = stray.source and other.place = stray.place and other.load_id <> stray.load_id
            and is_within_reach(stray.period_start, stray.period_end, stray.birth_start, stray.birth_end,
                other.deaths_from, other.deaths_to, other.born_from, other.born_to)
            and (own.adds or (other.adds and other.load_id > own.load_id))
    )
),
cells as (
    select * from raw.deaths where source in (select source from staging.revised_sources where measure = 'deaths')
    union all
    select * from strays
)
select
    cell.source, cell.place, sex, subgroup, period, period_start, period_end, month_unknown, age, age_from_days,
    cell.age_to_days, birth_period, birth_start, birth_end, cause, sparse, deaths, flag, cell.load_id,
    later.load_id as by_load
from cells as cell
left join (select * from staging.loaded_coverage where not adds) as later
    on later.source = cell.source and later.place = cell.place and later.load_id > cell.load_id
        and is_within_reach(period_start, period_end, birth_start, birth_end, deaths_from, deaths_to, born_from, born_to)
        and coalesce(cell.age_to_days, 365) <= later.age_to_days
where not exists (
    select 1
    from staging.loaded_coverage as sooner
    where sooner.source = cell.source and sooner.place = cell.place and not sooner.adds
        and sooner.load_id > cell.load_id and sooner.load_id < later.load_id
        and is_within_reach(cell.period_start, cell.period_end, cell.birth_start, cell.birth_end,
            sooner.deaths_from, sooner.deaths_to, sooner.born_from, sooner.born_to)
        and coalesce(cell.age_to_days, 365) <= sooner.age_to_days
)
