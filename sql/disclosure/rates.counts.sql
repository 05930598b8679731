-- Whether the sexes or the months fall short of their total is told only where nothing of that place and year is withheld.
with years as (
    select distinct table_of(source) as counts_table, place, year from touched
)
select counts.* replace (
    case when years.year is null then flag else unless(items, 'imr', without_shortfalls(flag)) end as flag,
    months_add_up or years.year is not null as months_add_up,
    cast(0 as double) as unplaced_share,
    unless(items, 'births', births) as births,
    unless(items, 'population', population) as population,
    unless(items, 'enmr', early_deaths) as early_deaths,
    unless(items, 'lnmr', late_deaths) as late_deaths,
    unless(items, 'nmr', neonatal_deaths) as neonatal_deaths,
    unless(items, 'pnmr', postneonatal_deaths) as postneonatal_deaths,
    unless(items, 'imr', infant_deaths) as infant_deaths,
    unless(items, 'unknown', unknown_age_deaths) as unknown_age_deaths
)
from rates.counts
left join (from withheld where cohort = 'all') using (source, place, sex, subgroup, period)
left join years
    on years.counts_table = table_of(counts.source) and years.place = counts.place and years.year = year(period_start)
