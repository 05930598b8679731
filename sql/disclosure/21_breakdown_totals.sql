-- What those counts add up to, as cells for the search.
select distinct
    source, measure, place, 'total' as sex, 'all' as subgroup, period, 'all' as age, cohort, round(total, 6) as amount,
    1 as worth, 0 as slack, 4 as preference
from breakdown_counts
