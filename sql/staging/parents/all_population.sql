-- core.population, and that of the parents that were summed from it.
-- grain: source, place, sex, subgroup and period
select * from core.population
union all
select source, place, sex, subgroup, period, period_start, period_end, amount, flag, load_id
from staging.summed_cells
where measure = 'population'
