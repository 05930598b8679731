-- Births, with a total of the sexes and a year of its months wherever the source has none of its own.
-- grain: source, place, sex, subgroup and period
with totalled as (select distinct source, period, true as has_total from staging.birth_totals where not is_year(period))
select source, place, sex, subgroup, period, period_start, period_end, births, flag
from staging.all_births
left join totalled using (source, period)
where births is not null and not is_year(period) and (sex in ('male', 'female') or has_total is null)
union all
select * from staging.birth_totals where births is not null
