-- core.births, and the births of the parents that were summed from it.
-- grain: source, place, sex, subgroup and period
select * from core.births
union all
select source, place, sex, subgroup, period, period_start, period_end, month_unknown, amount, flag, load_id
from staging.summed_cells
where measure = 'births'
