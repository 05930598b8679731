-- Those counts as cells for the search, each block with the total that it adds up to.
with listed as (
    select source, measure, place, subgroup, period, cohort, amount, 0.1 as worth
    from breakdown_counts
    where category is not null
    union
    select source, measure, place, 'all', period, cohort, round(total, 6), 1 from breakdown_counts
)
select *, 'total' as sex, 'all' as age, 0 as slack, 4 as preference from listed
