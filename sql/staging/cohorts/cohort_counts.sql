-- The deaths under one year among each month's or year's births, once they have been followed for a full year.
-- grain: source, place, sex, subgroup and period of birth
-- stored: per year, with the year after
with loose as (
    select distinct source, series, period_start, period_end, birth_month, is_observed, true as is_loose
    from staging.cohort_shares
    where births_missing
),
months as (
    select
        source, series, birth_month, sum_where(is_early, deaths) as early, sum_where(is_neonatal, deaths) as neonatal,
        sum_where(is_postneonatal, deaths) as postneonatal, sum(deaths) as infant,
        sum_where(not is_observed, deaths) as allocated, sum_where(is_loose, deaths) as loosely_allocated
    from staging.cohort_shares
    left join loose using (source, series, period_start, period_end, birth_month, is_observed)
    group by source, series, birth_month
),
cells as (
    select
        source, series, birth_month as period_start, last_day(birth_month) as period_end, early, neonatal, postneonatal,
        infant, allocated, loosely_allocated
    from months
    union all
    select
        source, series, year_start(min(birth_month)), year_end(min(birth_month)), sum(early), sum(neonatal),
        sum(postneonatal), sum(infant), sum(allocated), sum(loosely_allocated)
    from months
    group by source, series, year(birth_month)
),
from_months as (
    select
        source, place, sex, subgroup, period_between(period_start, period_end) as period, period_start, period_end, births,
        case when splits_week then coalesce(early, 0) end as early_deaths,
        case when splits_month then coalesce(neonatal, 0) end as neonatal_deaths,
        case when splits_month then coalesce(postneonatal, 0) end as postneonatal_deaths,
        coalesce(infant, 0) as infant_deaths, neonatal_days, flag,
        case
            when loosely_allocated > 0.1 * infant then 'approximate: allocated without all the months'' births'
            when allocated > 0.1 * infant then 'months of birth allocated'
        end as allocation
    from staging.followed_cohorts
    left join cells using (source, series, period_start, period_end)
    join staging.cohort_series using (source, series)
    where births > 0
),
from_triangles as (
    select
        source, place, sex, subgroup, birth_period as period,
        sum_or_zero(true, early_deaths) as early_deaths, sum_or_zero(true, neonatal_deaths) as neonatal_deaths,
        sum_or_zero(true, postneonatal_deaths) as postneonatal_deaths, sum(infant_deaths) as infant_deaths,
        max(neonatal_days) as neonatal_days
    from (
        select source, place, sex, subgroup, period, birth_period, neonatal_days from staging.table_deaths
        where is_year(birth_period) and source in (select source from staging.table_splits where split = 'birth')
    ) as stated
    join staging.triangles using (source, place, sex, subgroup, period)
    where birth_period = cast(birth_year as varchar)
    group by source, place, sex, subgroup, birth_period
    having count(infant_deaths) = 2
),
either_kind as (
    select from_months.* from from_months
    left join from_triangles using (source, place, sex, subgroup, period)
    where from_triangles.source is null
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, births, stated.early_deaths,
        stated.neonatal_deaths, stated.postneonatal_deaths, stated.infant_deaths, stated.neonatal_days, flag, null
    from from_triangles as stated
    join rates.counts using (source, place, sex, subgroup, period)
    where births > 0
)
select
    source, place, sex, subgroup, period, period_start, period_end, births,
    early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, neonatal_days,
    join_flags(
        join_flags(case when is_broken
            then 'unreliable: the split of deaths by year of birth jumps between the cohort''s two years' end, flag),
        allocation
    ) as flag
from either_kind
left join (select source, place, subgroup, period, true as is_broken from staging.lexis_breaks) as breaks
    using (source, place, subgroup, period)
order by place
