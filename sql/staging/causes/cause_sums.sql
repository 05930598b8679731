-- The deaths of each cause of each list, and of the publisher's own. A list is given where it places some of the
-- deaths, and at most a fifth are in groups too coarse for it.
-- grain: source, place, sex, subgroup, period, indicator, method, list and cause
-- home_deaths: the deaths that are in none of its parts, so that they add up within a list
-- may_lack: true where cells that are hidden, or too coarse, may hold more of its deaths
-- listed_deaths: the deaths of all the cells
-- any_hidden: true where some of those cells are hidden
-- most_unranked: the most deaths that a rankable cause may have in cells too coarse for it
with cells as (
    select
        *, sum(own_deaths) over same_table as listed_deaths, bool_or(has_hidden) over same_table as any_hidden
    from staging.cause_cells
    window same_table as (partition by source, place, sex, subgroup, period, indicator, method)
),
summed as (
    select
        source, place, sex, subgroup, period, indicator, method, list, code,
        sum(own_deaths) filter (where is_inside) as deaths, sum(own_deaths) filter (where is_home) as home_deaths,
        bool_or(is_inside) as has_cells,
        -- A hidden part's deaths are among its subtotal's own.
        bool_or(has_hidden and (parent is null or not is_inside and deaths is not null)) as has_hidden,
        sum(own_deaths) filter (where not is_inside and own_deaths > 0.002 * deaths) as coarse_deaths,
        sum(own_deaths) filter (where is_too_coarse) as unplaced_deaths,
        max(listed_deaths) as listed_deaths, bool_or(any_hidden) as any_hidden,
        bool_or(from_records) as from_records, max(flag) as flag
    from cells
    join staging.cause_members as members on members.codes = coalesce(cells.codes, '')
    where not is_tangled and not is_detail
    group by source, place, sex, subgroup, period, indicator, method, list, code
),
listed as (
    select
        summed.*, coalesce(cause, 'In none of the list''s causes') as cause, parent, position,
        coalesce(is_finest, true) as is_finest, coalesce(is_rankable, false) as is_rankable,
        max(case when is_rankable then coarse_deaths end) over same_list as most_unranked
    from summed
    left join core.cause_lists using (list, code)
    window same_list as (partition by source, place, sex, subgroup, period, indicator, method, list)
    qualify bool_or(has_cells and code <> 'unmatched') over same_list
        and coalesce(max(unplaced_deaths) over same_list <= 0.2 * listed_deaths, true)
)
select
    source, place, sex, subgroup, period, indicator, method, list, code, cause, parent, position, is_finest,
    is_rankable,
    deaths, home_deaths, has_hidden or coarse_deaths is not null as may_lack, listed_deaths, any_hidden, from_records,
    most_unranked, false as is_tangled, flag
from listed
where has_cells and not (code = 'unmatched' and deaths is not distinct from 0 and not has_hidden)
union all
select
    source, place, sex, subgroup, period, indicator, method, 'as_published', cause, cause, parent, null,
    not (is_subtotal or is_detail or is_tangled), false, deaths,
    case when not is_tangled and not is_detail then own_deaths end, has_hidden, listed_deaths, any_hidden, from_records,
    null, is_tangled, flag
from cells
where cause is not null
