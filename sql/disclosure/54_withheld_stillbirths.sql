-- The rows whose stillbirths are withheld, and those whose perinatal deaths would give a withheld count away.
select
    counts_table, place, sex, subgroup, period, bool_or(measure = 'stillbirths') as has_stillbirths_withheld,
    true as has_perinatal_withheld
from (
    select counts_table, measure, place, sex, subgroup, period, age from withheld_cells where cohort = 'all'
    union all
    select table_of(source), measure, place, sex, subgroup, period, age from other_counts where is_small(amount)
)
where measure in ('stillbirths', 'perinatal deaths') or (measure = 'deaths' and age = age_key(0, 7))
group by all
