-- A year's deaths, split into those born that year and those born the year before: the two Lexis triangles.
-- A table's deaths of unknown birth year are shared between the two in proportion.
-- grain: source, place, sex, subgroup, year of death and triangle
-- stored: per year
-- birth_year: the year of birth
-- allocated_deaths: the infant deaths whose year of birth was allocated, not observed
-- basis: how the year's split is known: observed; allocated, where over a tenth of the deaths were shared out here; or
--     estimated, where a table's counts have fractions, so that its publisher estimated or adjusted them
with stated as (
    select
        source, place, sex, subgroup, period, birth_period,
        with_unknown(early_deaths, source, place, sex, subgroup, period, birth_period) as early_deaths,
        with_unknown(neonatal_deaths, source, place, sex, subgroup, period, birth_period) as neonatal_deaths,
        with_unknown(postneonatal_deaths, source, place, sex, subgroup, period, birth_period) as postneonatal_deaths,
        with_unknown(infant_deaths, source, place, sex, subgroup, period, birth_period) as infant_deaths,
        case
            when sum(case when birth_period = 'unknown' then infant_deaths end) over same_year
                > 0.1 * sum(infant_deaths) over same_year then 'allocated'
            when max(abs(infant_deaths - round(infant_deaths))) over same_year > 0.001 then 'estimated'
            else 'observed'
        end as basis
    from staging.table_deaths
    where is_year(period) and birth_period <> 'all'
        and source in (select source from staging.table_splits where split = 'birth')
    window same_year as (partition by source, place, sex, subgroup, period)
),
from_tables as (
    select
        source, place, sex, subgroup, period, cast(left(birth_period, 4) as integer) as birth_year,
        early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, cast(0 as double) as allocated_deaths,
        basis
    from stated
    where birth_period <> 'unknown'
),
years as (
    select source, series, place, sex, subgroup, period, year(period_start) as death_year,
        year(period_start) - years_back as birth_year, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
    from staging.series_counts
    cross join (values (0), (1)) as triangles (years_back)
    where is_year(period) and infant_deaths is not null
),
cells as (
    select
        source, series, year(period_start) as death_year, year(birth_month) as birth_year,
        sum_where(is_early, deaths) as early_deaths, sum_where(is_neonatal, deaths) as neonatal_deaths,
        sum_where(is_postneonatal, deaths) as postneonatal_deaths, sum(deaths) as infant_deaths,
        sum_where(not is_observed, deaths) as allocated_deaths
    from staging.cohort_shares
    group by source, series, year(period_start), year(birth_month)
),
from_months as (
    select
        source, place, sex, subgroup, period, cast(birth_year as integer) as birth_year,
        case when years.early_deaths is not null then coalesce(cells.early_deaths, 0) end as early_deaths,
        case when years.neonatal_deaths is not null then coalesce(cells.neonatal_deaths, 0) end as neonatal_deaths,
        case when years.postneonatal_deaths is not null then coalesce(cells.postneonatal_deaths, 0) end
            as postneonatal_deaths,
        coalesce(cells.infant_deaths, 0) as infant_deaths, coalesce(cells.allocated_deaths, 0) as allocated_deaths,
        case when sum(cells.allocated_deaths) over same_year > 0.1 * years.infant_deaths then 'allocated'
            else 'observed' end as basis
    from years
    left join cells using (source, series, death_year, birth_year)
    window same_year as (partition by years.source, years.series, years.death_year)
    -- The months must account for the year's deaths.
    qualify abs(sum(cells.infant_deaths) over same_year - years.infant_deaths) <= 0.001 * years.infant_deaths
),
known as (select distinct source, place, sex, subgroup, period, true as is_stated from from_tables)
select * from from_tables
union all
select from_months.* from from_months left join known using (source, place, sex, subgroup, period) where is_stated is null
