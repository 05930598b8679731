-- Triangles that were mostly allocated are a weighted sum of the year's months, so they need those shown.
-- The allocated deaths are a count too: all that stays of them is whether they are over a tenth.
with dated as (
    select
        *, period::integer as year,
        case when birth_year::varchar = period then 'born this year' else 'born last year' end as cohort,
        sum(allocated_deaths) over same_year > 0.1 * sum(infant_deaths) over same_year as is_allocated
    from staging.triangles
    window same_year as (partition by source, place, sex, subgroup, period)
),
blanked as (
    select dated.*, flatten([own.items, case when is_allocated then touched.items end]) as items
    from dated
    left join withheld as own using (source, place, sex, subgroup, period, cohort)
    left join touched using (source, place, sex, subgroup, year)
)
select * exclude (year, cohort, is_allocated, items) replace (
    unless(items, 'enmr', early_deaths) as early_deaths,
    unless(items, 'nmr', neonatal_deaths) as neonatal_deaths,
    unless(items, 'pnmr', postneonatal_deaths) as postneonatal_deaths,
    unless(items, 'imr', infant_deaths) as infant_deaths,
    case when is_allocated then unless(items, 'imr', infant_deaths) else 0 end as allocated_deaths
)
from blanked
