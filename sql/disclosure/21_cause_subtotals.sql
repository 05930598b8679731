-- The small sums of several pools of causes. Two blanks of 3 and 4 guard each other, but their chapter's 7 is a count
-- too, and must not follow from the total. Its `subgroup` lists its parts, each after a chr(30).
with pools as (
    select source, place, period, 'all' as cohort, false as from_records, pool, codes, deaths from cause_pools
    union all
    select source, place, period, cohort, true, subgroup, category, amount
    from breakdown_counts
    where dimension = 'cause' and icd_revision = 0
)
select distinct
    source, place, period, cohort, from_records, string_agg(chr(30) || pool, '' order by pool) as subgroup,
    round(sum(deaths), 6) as amount
from pools
join staging.cause_members using (codes)
where is_inside and deaths > 0
group by source, place, period, cohort, from_records, list, code
having count(*) > 1 and is_small(sum(deaths))
