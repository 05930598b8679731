-- The finest bands that do not overlap, in the sources where some do. What a subtotal's parts leave out becomes one band,
-- by subtraction.
-- grain: source, place, sex, subgroup, period, birth period and age band
-- stored: per year
-- neonatal_days: the age at which the neonatal period is taken to end: 28, or up to 31 where no band ends at 28
with candidates as (
    select
        cell.source, cell.place, cell.sex, cell.subgroup, cell.period, cell.period_start, cell.period_end,
        cell.birth_period,
        coalesce(subtotal.gap_from_days, cell.age_from_days) as age_from_days,
        coalesce(subtotal.gap_to_days, cell.age_to_days) as age_to_days,
        case
            when subtotal.gap_deaths >= 0 then subtotal.gap_deaths
            when subtotal.source is not null then null
            -- A lone total for the first year already holds the deaths of unknown age.
            when cell.age_to_days - cell.age_from_days = 365 then cell.deaths - coalesce(unknown.deaths, 0)
            else cell.deaths
        end as deaths,
        cell.flag
    from staging.table_cells as cell
    left join staging.subtotals as subtotal
        using (source, place, sex, subgroup, period, birth_period, age_from_days, age_to_days)
    left join (
        select source, place, sex, subgroup, period, birth_period, deaths from staging.table_cells
        where age_from_days is null
    ) as unknown using (source, place, sex, subgroup, period, birth_period)
    where (subtotal.source is null or subtotal.gap_from_days is not null)
        and cell.source in (select source from staging.tangled_sources)
),
finest as (
    select *
    from candidates
    qualify age_from_days is null or age_to_days > coalesce(
        max(age_to_days) over (
            partition by source, place, sex, subgroup, period, birth_period order by age_from_days, age_to_days desc
            rows between unbounded preceding and 1 preceding
        ),
        0
    )
)
select
    *,
    coalesce(
        max(case when age_from_days < 28 and age_to_days > 28 and age_to_days <= 31 then age_to_days end) over (
            partition by source, place, sex, subgroup, period, birth_period
        ),
        28
    ) as neonatal_days
from finest
