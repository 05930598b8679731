-- Deaths that were allocated to months of birth are a weighted sum of two years' months, so they need those shown.
with blanked as (
    select
        dated.*,
        flatten([own.items, case when contains(flag, 'allocated') then flatten([this.items, later.items]) end]) as items
    from (select *, left(period, 4)::integer as year from staging.cohort_counts) as dated
    left join (from withheld where cohort = 'followed') as own using (source, place, sex, subgroup, period)
    left join (from withheld where cohort = 'all') as born using (source, place, sex, subgroup, period)
    left join touched as this using (source, place, sex, subgroup, year)
    left join (select * replace (year - 1 as year) from touched) as later using (source, place, sex, subgroup, year)
    where unless(born.items, 'births', true)
)
select * exclude (year, items) replace (
    case when place in (select place from touched_places) then without_shortfalls(flag) else flag end as flag,
    unless(items, 'enmr', early_deaths) as early_deaths,
    unless(items, 'nmr', neonatal_deaths) as neonatal_deaths,
    unless(items, 'pnmr', postneonatal_deaths) as postneonatal_deaths,
    unless(items, 'imr', infant_deaths) as infant_deaths
)
from blanked
