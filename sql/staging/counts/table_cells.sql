-- Deaths of all causes from tables, with totals of the sexes, of the months and of the two years of birth
-- wherever the source has none of its own. Bands still nest.
-- grain: source, place, sex, subgroup, period, birth period and age band
with totalled as (
    select source, bool_or(split = 'sex') as by_sex, bool_or(split = 'month') as by_month,
        bool_or(split = 'birth') as by_birth
    from staging.table_splits
    group by source
),
cells as (
    select
        source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days, deaths,
        case when deaths is not null then flag end as flag
    from staging.all_deaths
    left join totalled using (source)
    where not sparse and cause = 'all' and (by_sex is not true or sex in ('male', 'female'))
        and (by_month is not true or not is_year(period)) and (by_birth is not true or birth_period <> 'all')
    union all
    select * from staging.table_totals
)
-- A suppressed count of unknown age or birth year stays, so that no total is formed without it.
select * from cells where deaths is not null or age_from_days is null or birth_period = 'unknown'
