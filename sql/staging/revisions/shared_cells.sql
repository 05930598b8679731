-- The cells of tables, and the births of records, in the blocks that several loads have given. No total reaches beyond
-- its block: a month where a place's year has only months, the whole place where it has a run of years, else a year.
-- grain: load, measure and cell
-- stored: per source
-- measure: births, deaths or population; or stillbirths or perinatal deaths, with their definition
-- amount: the count
-- block: the block's month or year, or all
-- is_plain: whether every load of the block has the same cells, and none adds
with births as (
    select source, place, sex, subgroup, period, month_unknown, births, load_id, adds from staging.loaded_births
    union all
    -- Births that were loaded once still show whether the subgroups of revised deaths are all that there are.
    select source, place, sex, subgroup, period, month_unknown, births, load_id, false
    from raw.births
    where source in (select source from staging.loaded_deaths where not sparse and subgroup <> 'all')
        and source not in (select source from staging.revised_sources where measure = 'births')
),
cells as (
    select
        source, place, 'births' as measure, sex, subgroup, period, month_unknown, 'all' as birth_period, 'all' as cause,
        cast(0 as double) as age_from_days, cast(365 as double) as age_to_days, births as amount, load_id, adds
    from births
    union all
    select
        source, place, 'deaths', sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days,
        deaths, load_id, adds
    from staging.loaded_deaths
    join core.loads using (source, load_id)
    where not sparse and by_load is null
    union all
    select source, place, 'population', sex, subgroup, period, false, 'all', 'all', 0, 365, population, load_id, false
    from raw.population
    where source in (select source from staging.revised_sources where measure = 'population')
    union all
    select source, place, measure, sex, subgroup, period, month_unknown, 'all', 'all', 0, 365, amount, load_id, adds
    from staging.loaded_stillbirths
    where source in (select source from staging.loaded_stillbirths group by source having min(load_id) < max(load_id))
),
-- A year that one load alone has given shares no block, unless the place has a run of years.
years as (
    select source, place, left(period, 4) as in_year, min(load_id) < max(load_id) as is_met,
        bool_or(length(period) > 7) as has_run
    from cells
    group by source, place, left(period, 4)
),
met as (
    select source, place, in_year from years qualify is_met or bool_or(has_run) over (partition by source, place)
),
blocked as (
    select
        *,
        case
            when bool_or(length(period) > 7) over (partition by source, place) then 'all'
            when bool_and(is_month(period)) over (partition by source, place, left(period, 4)) then period
            else left(period, 4)
        end as block
    from (select *, left(period, 4) as in_year from cells) as dated
    join met using (source, place, in_year)
),
measures as (
    select
        source, place, block, measure, count(distinct load_id) as loads, bool_or(adds) as has_adds, count(*) as all_cells,
        count(distinct concat_ws('|', sex, subgroup, period, cast(month_unknown as varchar), birth_period, cause,
            cast(age_from_days as varchar), cast(age_to_days as varchar))) as own_cells
    from blocked
    group by source, place, block, measure
),
shared as (
    select source, place, block, bool_and(loads = 1 or (all_cells = loads * own_cells and not has_adds)) as is_plain
    from measures
    group by source, place, block
    having max(loads) > 1
)
select
    source, place, block, measure, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days,
    amount, load_id, adds, is_plain
from blocked
join shared using (source, place, block)
