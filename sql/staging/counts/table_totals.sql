-- The totals of the sexes, of the months and of the two years of birth, in the sources whose tables split their deaths
-- so: as stated, or else summed.
-- grain: source, place, sex, subgroup, period, birth period and age band
-- stored: per year
with loaded as not materialized (
    select * from staging.all_deaths where not sparse and cause = 'all'
),
by_sexes as (select source from staging.table_splits where split = 'sex'),
by_months as (select source from staging.table_splits where split = 'month'),
by_births as (select source from staging.table_splits where split = 'birth'),
of_sexes as (
    select
        source, place, 'total' as sex, subgroup, period, period_start, period_end, month_unknown,
        birth_period, age_from_days, age_to_days,
        total_of_sexes(loaded.sex, deaths, month_unknown or age_from_days is null or birth_period = 'unknown') as deaths,
        max(flag) filter (where deaths is not null) as flag, true as is_total
    from loaded
    where source in (select source from by_sexes)
    group by source, place, subgroup, period, period_start, period_end, month_unknown, birth_period, age_from_days,
        age_to_days
),
by_sex as not materialized (
    select
        source, place, sex, subgroup, period, period_start, period_end, month_unknown,
        birth_period, age_from_days, age_to_days, deaths, flag, false as is_total
    from loaded
    where sex in ('male', 'female') or source not in (select source from by_sexes)
    union all
    select * from of_sexes
),
of_months as (
    select
        source, place, sex, subgroup, left(period, 4) as period, year_start(min(period_start)) as period_start,
        year_end(min(period_start)) as period_end, birth_period, age_from_days, age_to_days,
        total_of_months(is_month(by_sex.period) or month_unknown, month_unknown, deaths,
            age_from_days is null or birth_period = 'unknown') as deaths,
        max(flag) filter (where deaths is not null) as flag, true as is_total
    from by_sex
    where (is_year(period) or is_month(period)) and source in (select source from by_months)
    group by source, place, sex, subgroup, left(by_sex.period, 4), birth_period, age_from_days, age_to_days
),
by_period as not materialized (
    select
        source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days,
        deaths, flag, is_total
    from by_sex
    where not is_year(period) or source not in (select source from by_months)
    union all
    select * from of_months
)
select
    source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days, deaths,
    case when deaths is not null then flag end as flag
from by_period
where is_total and (birth_period <> 'all' or source not in (select source from by_births))
    and source in (select source from staging.table_splits)
union all
select
    source, place, sex, subgroup, period, period_start, period_end, 'all', age_from_days, age_to_days,
    coalesce(
        max(deaths) filter (where birth_period = 'all'),
        case
            when count(*) filter (where birth_period <> 'all' and deaths is null) = 0
                and (
                    count(*) filter (where is_year(birth_period)) = year(period_end) - year(period_start) + 2
                    or age_from_days is null
                )
                then sum(deaths) filter (where birth_period <> 'all')
        end
    ),
    max(flag) filter (where deaths is not null)
from by_period
where source in (select source from by_births)
group by source, place, sex, subgroup, period, period_start, period_end, age_from_days, age_to_days
