-- Each whole year of a source that has counts by group: its births or deaths, and what each dimension adds up to.
-- A year of birth is not whole where deaths of an unknown birth date may belong to it.
-- grain: source, place, year, measure, kind of year and dimension
-- stored: per source
-- total: the births or deaths in the core tables
-- grouped: those in the dimension's groups, unknown too
with endings as (select * from (values (''), (': totals')) as two (ending)),
births as (
    select source, place, period, dimension, sum(births) as grouped
    from staging.standing_births
    group by source, place, period, dimension
),
deaths as (
    select source, place, period, year_of, dimension, bool_and(linked) as linked, sum(deaths) as grouped
    from staging.standing_deaths
    group by source, place, period, year_of, dimension
),
death_dimensions as (
    select source || ending as source, dimension, bool_and(linked) as usually_linked
    from raw.deaths_by_group
    cross join endings
    group by source || ending, dimension
),
birth_dimensions as (
    select distinct source || ending as source, dimension from raw.births_by_group cross join endings
),
records as (
    select source, place, left(period, 4) as period, year_of_birth(birth_period) as birth_period, sum(deaths) as deaths
    from staging.all_deaths
    where sparse and subgroup = 'all' and source in (select source from death_dimensions)
    group by source, place, left(period, 4), year_of_birth(birth_period)
),
death_totals as (
    select source, place, period, 'death' as year_of, sum(deaths) as total from records group by source, place, period
    union all
    select source, place, birth_period, 'birth', sum(deaths) from records group by source, place, birth_period
),
undated as (
    select distinct source, place, cast(cast(period as integer) - lag_years as varchar) as period, 'birth' as year_of,
        true as is_undated
    from records
    cross join (values (0), (1)) as lags (lag_years)
    where birth_period = 'unknown'
),
whole_years as (
    select source, place, period, case when is_cohort then 'birth' else 'death' end as year_of, age_to_days
    from staging.record_reach
    where is_year(period)
)
select
    source, place, period, 'deaths' as measure, year_of, dimension, coalesce(linked, usually_linked) as linked,
    age_to_days, coalesce(total, 0) as total, coalesce(grouped, 0) as grouped
from whole_years
join death_dimensions using (source)
left join death_totals using (source, place, period, year_of)
left join deaths using (source, place, period, year_of, dimension)
left join undated using (source, place, period, year_of)
where is_undated is null
union all
select source, place, period, 'births', 'birth', dimension, null, null, total, coalesce(grouped, 0)
from (
    select source, place, period, births as total from staging.own_births
    where sex = 'total' and subgroup = 'all' and is_year(period)
) as years
join birth_dimensions using (source)
left join births using (source, place, period, dimension)
