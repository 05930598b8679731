-- The deaths under one year among each month's or year's births, once they have been followed for a full year.
-- grain: source, place, sex, subgroup and period of birth
-- stored: per source
with cells as (
    select month_text(birth_month) as period, * from staging.cohort_cells
    union all
    select cast(year(birth_month) as varchar), * from staging.cohort_cells
),
from_months as (
    select
        source, place, sex, subgroup, period,
        case when splits_week then coalesce(sum(early_deaths), 0) end as early_deaths,
        case when splits_month then coalesce(sum(neonatal_deaths), 0) end as neonatal_deaths,
        case when splits_month then coalesce(sum(postneonatal_deaths), 0) end as postneonatal_deaths,
        coalesce(sum(infant_deaths), 0) as infant_deaths,
        sum_or_zero(basis = 'allocated', infant_deaths) as allocated_deaths,
        sum_or_zero(basis = 'allocated' and births_missing, infant_deaths) as loosely_allocated_deaths,
        neonatal_days, 2 as preference
    from staging.followed_cohorts
    left join cells using (source, place, sex, subgroup, period)
    group by source, place, sex, subgroup, period, splits_week, splits_month, neonatal_days
),
from_triangles as (
    select
        source, place, sex, subgroup, birth_period,
        sum_or_zero(true, early_deaths), sum_or_zero(true, neonatal_deaths),
        sum_or_zero(true, postneonatal_deaths), sum(infant_deaths), 0, 0, max(neonatal_days), 1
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
qualify row_number() over (partition by source, place, sex, subgroup, period order by preference) = 1
order by place
