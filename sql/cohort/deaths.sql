-- Infant deaths by period of birth and period of death. Each death is here once for its sex and once for total.
-- Months are used wherever a source has them, otherwise the years of a Lexis table.
-- grain: source, place, sex, subgroup, birth period, death period and basis
-- period: the same as birth_period
-- birth_period: the month or year of birth
-- deaths: infant deaths
-- basis: observed, allocated, or estimated by the publisher; see cohort.previous_year_share
-- neonatal_deaths: those in a band that lies within the neonatal period
-- postneonatal_deaths: those in a band that lies after it
select
    source, place, sex, subgroup, month_text(birth_month) as period, birth_month as period_start,
    last_day(birth_month) as period_end,
    month_text(birth_month) as birth_period, death_period, infant_deaths as deaths, basis,
    case when neonatal_deaths + postneonatal_deaths > 0 then neonatal_deaths end as neonatal_deaths,
    case when neonatal_deaths + postneonatal_deaths > 0 then postneonatal_deaths end as postneonatal_deaths
from staging.cohort_cells
union all
select
    source, place, sex, subgroup, cast(birth_year as varchar), make_date(birth_year, 1, 1),
    make_date(birth_year, 12, 31),
    cast(birth_year as varchar), period, infant_deaths, basis, neonatal_deaths, postneonatal_deaths
from staging.triangles as triangle
where infant_deaths is not null and not exists (
    select 1
    from staging.cohort_cells as cell
    where cell.source = triangle.source and cell.place = triangle.place and cell.sex = triangle.sex
        and cell.subgroup = triangle.subgroup and left(cell.death_period, 4) = triangle.period
)
