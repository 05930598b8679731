-- An adjusted rate weighs each month's deaths by the births of that year and the last, so it needs them all shown.
select dated.* exclude (year) replace (
    unless(this.items, 'enmr', early_rate) as early_rate,
    unless(this.items, 'nmr', neonatal_rate) as neonatal_rate,
    unless(this.items, 'pnmr', postneonatal_rate) as postneonatal_rate
)
from (select *, left(period, 4)::integer as year from staging.adjusted_rates) as dated
left join touched as this using (source, place, sex, subgroup, year)
left join (select * replace (year + 1 as year) from touched) as earlier using (source, place, sex, subgroup, year)
where not coalesce(list_has_any(this.items, ['imr', 'births']) or list_contains(earlier.items, 'births'), false)
