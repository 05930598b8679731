-- Months of birth that have not been followed for a full year, in a source that has cohorts by month.
-- stored: per source
with months as (
    select source, place, period_start, 1 as owed from staging.births
    where is_month(period) and sex = 'total' and subgroup = 'all' and births > 0
        and source in (select source from staging.cells_by_month)
    union all
    select source, place, period_start, -1 from staging.cohort_counts
    where is_month(period) and sex = 'total' and subgroup = 'all'
),
-- A year's months as the bits of one number, which spares a join of them all.
years as (
    select source, place, year(period_start) as in_year, sum(owed * (1 << month(period_start))) as unfollowed
    from months
    group by source, place, year(period_start)
    having sum(owed) > 0
),
cohorts as (
    select source, place, make_date(cast(in_year as integer), in_month, 1) as period_start
    from years
    cross join (values (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12)) as twelve (in_month)
    where (cast(unfollowed as integer) >> in_month) % 2 = 1
)
select
    source, place, 'total' as sex, 'all' as subgroup, years_text(min(period_start), max(period_start)) as period,
    'note' as severity,
    'The births of ' || whole_text(count(*)) || ' months, from ' || month_text(min(period_start)) || ' to '
    || month_text(max(period_start))
    || ', have not been followed for a full year. They have no cohort rate, since it would be too low.' as message
from cohorts
group by source, place
