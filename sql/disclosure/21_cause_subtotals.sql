-- Each list's causes as sums of pools, from tables and from records, so that the search guards them across all lists.
-- subgroup: its pool; or, where it has several, their names, each after a chr(30)
-- is_all_home: true where none of its pools is in a narrower cause
with pools as (
    select source, place, period, 'all' as cohort, false as from_records, pool, cause, codes, deaths from cause_pools
    union all
    select
        source, place, period, cohort, true, subgroup, case when icd_revision is distinct from 0 then category end,
        case when icd_revision = 0 then category end, amount
    from breakdown_counts
    where dimension = 'cause' and category is not null
),
members as (
    select pools.*, list, code, is_home
    from pools
    join staging.cause_members as members on members.codes = coalesce(pools.codes, '')
    where is_inside
    union all
    select *, 'as_published', cause, true from pools where cause is not null
)
select
    source, place, period, cohort, from_records, list, code, round(sum(deaths), 6) as amount,
    count(*) filter (where deaths > 0) > 1 as has_parts,
    case when has_parts then string_agg(chr(30) || pool, '' order by pool) filter (where deaths > 0)
        else arg_max(pool, deaths) end as subgroup,
    bool_and(is_home) as is_all_home
from members
group by source, place, period, cohort, from_records, list, code
