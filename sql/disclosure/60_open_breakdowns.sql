-- The counts by group and cause whose total is shown. The others would add up to it.
select *
from (select *, table_of(source) as counts_table from breakdown_counts) as counts
anti join (from withheld_cells where sex = 'total' and subgroup = 'all' and age = 'all')
    using (counts_table, measure, place, period, cohort)
