-- Births and infant deaths together, in cells that have both and never overlap within a source. The infant mortality
-- rate of any selection in one source is 1000 * sum(deaths) / sum(births). A place gives way to its parts.
-- grain: source, place, period, sex and subgroup
-- period_key: the key of bi.dim_period
-- sex: male or female; total only where the source's sexes do not add up to it
-- births: live births
-- deaths: infant deaths
select source, place, period_key(period_start, period_end) as period_key, sex, subgroup, births, infant_deaths as deaths
from staging.additive_counts
where measure = 'both' and is_counted
