-- The deaths under one year among each month's or year's births, once they have been followed for a full year.
-- grain: source, place, sex, subgroup and period of birth
-- stored: per source
with months as (
    select
        source, place, sex, subgroup, birth_month, sum(early_deaths) as early_deaths,
        sum(neonatal_deaths) as neonatal_deaths, sum(postneonatal_deaths) as postneonatal_deaths,
        sum(infant_deaths) as infant_deaths, sum(case when basis = 'allocated' then infant_deaths end) as allocated,
        sum(case when basis = 'allocated' and births_missing then infant_deaths end) as loosely_allocated
    from staging.cohort_cells
    group by source, place, sex, subgroup, birth_month
),
cells as (
    select
        source, place, sex, subgroup, month_text(birth_month) as period, early_deaths, neonatal_deaths,
        postneonatal_deaths, infant_deaths, allocated, loosely_allocated
    from months
    union all
    select
        source, place, sex, subgroup, cast(year(birth_month) as varchar), sum(early_deaths), sum(neonatal_deaths),
        sum(postneonatal_deaths), sum(infant_deaths), sum(allocated), sum(loosely_allocated)
    from months
    group by source, place, sex, subgroup, year(birth_month)
),
from_months as (
    select
        source, place, sex, subgroup, period,
        case when splits_week then coalesce(early_deaths, 0) end as early_deaths,
        case when splits_month then coalesce(neonatal_deaths, 0) end as neonatal_deaths,
        case when splits_month then coalesce(postneonatal_deaths, 0) end as postneonatal_deaths,
        coalesce(infant_deaths, 0) as infant_deaths, coalesce(allocated, 0) as allocated_deaths,
        coalesce(loosely_allocated, 0) as loosely_allocated_deaths, neonatal_days
    from staging.followed_cohorts
    left join cells using (source, place, sex, subgroup, period)
),
from_triangles as (
    select
        source, place, sex, subgroup, birth_period,
        sum_or_zero(true, early_deaths), sum_or_zero(true, neonatal_deaths),
        sum_or_zero(true, postneonatal_deaths), sum(infant_deaths), 0, 0, max(neonatal_days)
    from (
        select source, place, sex, subgroup, period, birth_period, neonatal_days from staging.table_deaths
        where is_year(birth_period)
    ) as stated
    join staging.triangles using (source, place, sex, subgroup, period)
    where birth_period = cast(birth_year as varchar)
    group by source, place, sex, subgroup, birth_period
    having count(infant_deaths) = 2
),
either_kind as (
    select * from from_months
    where not exists (
        select 1 from from_triangles as stated
        where stated.source = from_months.source and stated.place = from_months.place and stated.sex = from_months.sex
            and stated.subgroup = from_months.subgroup and stated.birth_period = from_months.period
    )
    union all
    select * from from_triangles
)
select
    source, place, sex, subgroup, period, period_start, period_end, births,
    early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, neonatal_days,
    join_flags(
        join_flags(case when is_broken
            then 'unreliable: the split of deaths by year of birth jumps between the cohort''s two years' end, flag),
        case
            when loosely_allocated_deaths > 0.1 * infant_deaths
                then 'approximate: allocated without all the months'' births'
            when allocated_deaths > 0.1 * infant_deaths then 'months of birth allocated'
        end
    ) as flag
from either_kind
join (
    select source, place, sex, subgroup, period, period_start, period_end, births, flag, months_add_up from rates.counts
) as born using (source, place, sex, subgroup, period)
left join (select source, place, subgroup, period, true as is_broken from staging.lexis_breaks) as breaks
    using (source, place, subgroup, period)
where births > 0 and (months_add_up or is_year(period))
order by place
