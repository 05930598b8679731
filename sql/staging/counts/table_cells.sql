-- Deaths of all causes from tables, with totals of the sexes, of the months and of the two years of birth
-- wherever the source has none of its own. Bands still nest.
-- grain: source, place, sex, subgroup, period, birth period and age band
-- stored: per source
with loaded as not materialized (
    select * from staging.all_deaths where not sparse and cause = 'all'
),
-- Where a source does not split its deaths, there is nothing to sum.
by_sexes as (select distinct source from loaded where sex <> 'total'),
by_months as (select distinct source from loaded where is_month(period) or month_unknown),
by_births as (select distinct source from loaded where birth_period <> 'all' or month_unknown),
by_sex as not materialized (
    select
        source, place, sex, subgroup, period, period_start, period_end, month_unknown,
        birth_period, age_from_days, age_to_days, deaths, case when deaths is not null or sex <> 'total' then flag end as flag
    from loaded
    where sex in ('male', 'female') or source not in (select source from by_sexes)
    union all
    select
        source, place, 'total', subgroup, period, period_start, period_end, month_unknown,
        birth_period, age_from_days, age_to_days,
        total_of_sexes(sex, deaths, month_unknown or age_from_days is null or birth_period = 'unknown'),
        max(flag) filter (where deaths is not null)
    from loaded
    where source in (select source from by_sexes)
    group by source, place, subgroup, period, period_start, period_end, month_unknown, birth_period, age_from_days,
        age_to_days
),
by_period as (
    select source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days,
        deaths, case when deaths is not null or not is_year(period) then flag end as flag
    from by_sex
    where not is_year(period) or source not in (select source from by_months)
    union all
    select
        source, place, sex, subgroup, left(period, 4), year_start(min(period_start)), year_end(min(period_start)),
        birth_period, age_from_days, age_to_days,
        total_of_months(is_month(period) or month_unknown, month_unknown, deaths,
            age_from_days is null or birth_period = 'unknown'),
        max(flag) filter (where deaths is not null)
    from by_sex
    where (is_year(period) or is_month(period)) and source in (select source from by_months)
    group by source, place, sex, subgroup, left(period, 4), birth_period, age_from_days, age_to_days
),
by_birth as (
    select * from by_period where birth_period <> 'all'
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days, deaths,
        case when deaths is not null then flag end
    from by_period
    where source not in (select source from by_births)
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
)
-- A suppressed count of unknown age or birth year stays, so that no total is formed without it.
select * from by_birth where deaths is not null or age_from_days is null or birth_period = 'unknown'
