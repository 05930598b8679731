-- The population under one year of age, as loaded.
-- grain: source, place, sex, subgroup and period
-- stored: per source
select source, place, sex, subgroup, period, period_start, period_end, population, flag, load_id
from raw.population
qualify load_id = max(load_id) over (partition by source, place, sex, subgroup, period)
