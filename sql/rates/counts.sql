-- Births, population and each indicator's deaths, side by side: the counts behind every period rate.
-- A count is null where it is missing or suppressed, or where the bands do not allow it.
-- grain: source, place, sex, subgroup and period
-- stored: per source
-- from_records: true where the deaths were counted from individual records
with either_kind as (
    select
        source, place, sex, subgroup, period, period_start, period_end,
        early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, unknown_age_deaths,
        neonatal_days,
        join_flags(flag, case when inconsistent then 'a total disagrees with its parts' end) as flag,
        false as from_records
    from staging.table_deaths
    where birth_period = 'all'
    union all
    select *, null, true from staging.record_deaths
),
deaths as (
    select * from either_kind
    qualify row_number()
        over (partition by source, place, sex, subgroup, period order by infant_deaths is null, from_records) = 1
),
population as (
    select source, place, sex, subgroup, period, population from core.population where sex in ('male', 'female')
    union all
    select source, place, 'total', subgroup, period, total_of_sexes(sex, population, false)
    from core.population
    group by source, place, subgroup, period
)
select
    source, place, sex, subgroup, period,
    coalesce(deaths.period_start, born.period_start) as period_start,
    coalesce(deaths.period_end, born.period_end) as period_end,
    births, population,
    early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, unknown_age_deaths, neonatal_days,
    from_records,
    join_flags(deaths.flag, case when born.flag is distinct from deaths.flag then 'births ' || born.flag end) as flag
from deaths
full join staging.births as born using (source, place, sex, subgroup, period)
left join population using (source, place, sex, subgroup, period)
order by place
