-- core.stillbirths, and those of the parents that were summed from it.
-- grain: source, place, sex, subgroup, period and definition
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, definition, stillbirths,
    perinatal_deaths, flag, load_id
from core.stillbirths
union all
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, cause,
    max(amount) filter (where measure = 'stillbirths'), max(amount) filter (where measure = 'perinatal deaths'),
    max(flag), max(load_id)
from staging.summed_cells
where measure in ('stillbirths', 'perinatal deaths')
group by source, place, sex, subgroup, period, period_start, period_end, month_unknown, cause
