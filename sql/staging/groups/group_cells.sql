-- The births, the deaths and the stillbirths of each group, from records or else from tables, each side on its own row.
-- A borrower has its lender's births, and a cohort those of its year.
-- grain: source, place, sex, period, method, dimension, side and group
-- side: births, deaths or stillbirths
-- group_key: what the group is known by; see band_key
-- to_value: as band_end gives it
-- from_records: true where a group with no row is zero
-- is_main: false for a category of a second variable, such as Hispanic origin beside race
with sided as (
    select
        source, place, sex, period, method, dimension, side, variable, min(subgroup) as subgroup,
        min(category) as category,
        from_value, to_value, sum_or_zero(true, births) as births, sum_or_zero(true, early_deaths) as early_deaths,
        sum_or_zero(true, late_deaths) as late_deaths, sum_or_zero(true, neonatal_deaths) as neonatal_deaths,
        sum_or_zero(true, postneonatal_deaths) as postneonatal_deaths,
        sum_or_zero(true, infant_deaths) as infant_deaths,
        sum_or_zero(true, stillbirths) as stillbirths, sum_or_zero(true, perinatal_deaths) as perinatal_deaths,
        max(definition) as definition, max(neonatal_days) as neonatal_days, max(flag) as flag,
        count(*) over (partition by source, place, sex, period, method, dimension, side, variable) as categories
    from staging.table_groups
    cross join (values ('births'), ('deaths'), ('stillbirths')) as three (side)
    where case side
        when 'births' then births is not null and method = 'conventional'
        when 'deaths' then neonatal_days is not null
        else definition is not null
    end
    -- Several labels may be unknown, and add up. Any other group that has two labels is the same births twice.
    group by
        source, place, sex, period, method, dimension, side, variable, from_value, to_value,
        case when category = 'unknown' then category else subgroup end
),
from_tables as (
    select
        *,
        dense_rank() over (
            partition by source, place, sex, period, method, dimension, side
            order by variable is null, categories desc, variable
        ) = 1 as is_main
    from sided
    qualify row_number() over (
        partition by source, place, sex, period, method, dimension, side, band_key(category, from_value, to_value)
        order by variable is null, categories desc, variable, subgroup
    ) = 1
),
own_births as (
    select
        source, place, sex, period, dimension, subgroup, category, from_value, to_value, births, false as from_records,
        is_main, flag
    from from_tables
    where side = 'births'
    union all
    select source, place, 'total', period, dimension, null, category, from_value, to_value, births, true, true, null
    from core.births_by_group
),
deaths as (
    select * from (
        select
            source, place, sex, period, method, dimension, subgroup, category, from_value, to_value,
            false as from_records, is_main, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths,
            infant_deaths, neonatal_days, flag
        from from_tables
        where side = 'deaths'
        union all
        select
            source, place, 'total', period, method, dimension, null, category, from_value, to_value, true, true,
            early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, neonatal_days, null
        from staging.record_groups
    ) as offered
    qualify from_records = bool_or(from_records) over (partition by source, place, sex, period, method, dimension)
),
borrowers as (
    select distinct deaths.source, place, sex, period, dimension, births_from
    from deaths
    join core.borrowings on borrowings.source = table_of(deaths.source)
),
births as (
    select * from (
        select *, '' as lender from own_births
        union all
        select
            borrowers.source, place, sex, period, dimension, subgroup, category, from_value, to_value, births,
            from_records, is_main, 'births borrowed from ' || lent.source, lent.source
        from borrowers
        join own_births as lent using (place, sex, period, dimension)
        where table_of(lent.source) = table_of(births_from)
    ) as offered
    qualify dense_rank() over (partition by source, place, sex, period, dimension order by lender, not from_records) = 1
),
cells as (
    select
        source, place, sex, period, method, dimension, 'deaths' as side, subgroup, category, from_value, to_value,
        from_records, is_main, cast(null as double) as births, early_deaths, late_deaths, neonatal_deaths,
        postneonatal_deaths, infant_deaths, cast(null as double) as stillbirths,
        cast(null as double) as perinatal_deaths,
        cast(null as varchar) as definition, neonatal_days, flag
    from deaths
    union all
    select
        source, place, sex, period, 'conventional', dimension, 'births', subgroup, category, from_value, to_value,
        from_records, is_main, births, null, null, null, null, null, null, null, null, null, flag
    from births
    union all
    select
        source, place, sex, period, 'cohort', dimension, 'births', subgroup, category, from_value, to_value,
        from_records, is_main, births, null, null, null, null, null, null, null, null, null, flag
    from births
    join (select distinct source, place, sex, period, dimension from deaths where method = 'cohort') as cohorts
        using (source, place, sex, period, dimension)
    union all
    select
        source, place, sex, period, method, dimension, side, subgroup, category, from_value, to_value, false, is_main,
        null, null, null, null, null, null, stillbirths, perinatal_deaths, definition, null, flag
    from from_tables
    where side = 'stillbirths'
)
select
    source, place, sex, period, method, dimension, side, band_key(category, from_value, to_value) as group_key,
    subgroup,
    category, from_value, band_end(from_value, to_value) as to_value, from_records, is_main, births, early_deaths,
    late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, stillbirths, perinatal_deaths, definition,
    neonatal_days, flag
from cells
