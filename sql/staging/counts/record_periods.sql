-- The series and periods for which individual deaths are complete, whether or not anyone died in them.
-- grain: source, place, sex, subgroup, period and view
with series as (
    select distinct source, place, sex, subgroup from staging.births
    union
    select distinct source, place, sex, subgroup from staging.record_cells
)
select
    source, place, sex, subgroup, period, period_start, period_end, is_cohort, age_to_days,
    neonatal_days, splits_week, splits_month
from staging.record_reach
join staging.record_sources using (source)
join series using (source, place)
where (has_sexes or sex = 'total') and (has_subgroups or subgroup = 'all')
