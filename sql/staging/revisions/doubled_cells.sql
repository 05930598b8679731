-- Cells that one file holds twice. Only an alias can cause one, and the build then refuses it.
-- grain: doubled cell
select source, place, period from core.births
group by source, place, sex, subgroup, period, month_unknown having count(*) > 1
union all
select source, place, period from core.deaths where not sparse
group by source, place, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days
having count(*) > 1
union all
select source, place, period from core.population
group by source, place, sex, subgroup, period having count(*) > 1
union all
select source, place, period from core.published_rates
group by source, place, sex, subgroup, period, indicator, age_from_days, age_to_days having count(*) > 1
