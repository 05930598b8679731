-- Infant deaths as loaded. Subtotals stand beside their parts, so sum bi.fact_deaths instead.
-- grain: source, place, sex, subgroup, period, age band, birth period and cause
-- stored: per year
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, age, age_from_days, age_to_days,
    birth_period, birth_start, birth_end, cause, sparse, deaths, flag, load_id
from raw.deaths
where source not in (select source from staging.revised_sources where measure = 'deaths')
union all
select * from staging.standing_table_deaths
union all
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, max(age), age_from_days, age_to_days,
    birth_period, birth_start, birth_end, cause, sparse, sum(deaths), max(flag), max(load_id)
from staging.standing_records
group by
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, age_from_days, age_to_days,
    birth_period, birth_start, birth_end, cause, sparse
