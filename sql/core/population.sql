-- The population under one year of age, as loaded.
-- grain: source, place, sex, subgroup and period
-- stored: per year
select source, place, sex, subgroup, period, period_start, period_end, population, flag, load_id
from raw.population
left join (select * from staging.cell_fates where measure = 'population') as fates
    using (source, place, sex, subgroup, period, load_id)
where fate is null
