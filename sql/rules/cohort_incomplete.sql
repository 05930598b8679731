-- Months of birth that have not been followed for a full year, in a source that has cohorts by month.
-- stored: per source
with cohorts as (
    select source, place, period_start, period_end, followed.period is not null as is_followed
    from staging.births
    left join (select source, place, sex, subgroup, period
        from staging.cohort_counts) as followed using (source, place, sex, subgroup, period)
    where is_month(births.period) and sex = 'total' and subgroup = 'all' and births > 0
        and source in (select source from staging.cells_by_month)
)
select
    source, place, 'total' as sex, 'all' as subgroup, years_text(min(period_start), max(period_end)) as period,
    'note' as severity,
    'The births of ' || whole_text(count(*)) || ' months, from ' || month_text(min(period_start)) || ' to '
    || month_text(max(period_start))
    || ', have not been followed for a full year. They have no cohort rate, since it would be too low.' as message
from cohorts
where not is_followed
group by source, place
