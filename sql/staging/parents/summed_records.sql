-- The parents' individual deaths, where those of all their parts are complete by month of death or by month of birth.
-- grain: source, place and cell
-- stored: per source
with summed as (
    select
        totals as source, parent as place, sex, subgroup, period, period_start, period_end, month_unknown,
        max(age) as age, age_from_days, age_to_days, birth_period, birth_start, birth_end, cause, sparse,
        sum(deaths) as deaths, max(flag) as flag, max(load_id) as load_id
    from staging.parents
    join core.deaths using (source, place)
    where sparse
    group by
        totals, parent, sex, subgroup, period, period_start, period_end, month_unknown, age_from_days, age_to_days,
        birth_period, birth_start, birth_end, cause, sparse
),
by_death as (select source, place, period, true as has_deaths from staging.summed_periods where not is_cohort),
by_birth as (
    select source, place, period as birth_period, true as has_cohort from staging.summed_periods where is_cohort
    union
    select source, place, 'unknown', true from staging.summed_periods where is_cohort
)
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, age, age_from_days, age_to_days,
    birth_period, birth_start, birth_end, cause, sparse, deaths, flag, load_id
from summed
left join by_death using (source, place, period)
left join by_birth using (source, place, birth_period)
where has_deaths or has_cohort
