-- A table's stated totals of the sexes and of the months, against the sums of their parts.
-- grain: stated total that has all its parts
-- of_what: births, or the band of deaths
-- over_what: sexes or months
-- stated: the total as stated
-- summed: the sum of its parts
with cells as (
    select source, place, sex, subgroup, period, month_unknown, 'births' as of_what, births as amount from core.births
    where source in (select source from staging.sources_with_totals)
    union all
    select source, place, sex, subgroup, period, month_unknown,
        'deaths (' || age_text(age_from_days, age_to_days) || ')', deaths
    from core.deaths
    where not sparse and cause = 'all' and birth_period = 'all'
        and source in (select source from staging.sources_with_totals)
)
select
    source, place, 'total' as sex, subgroup, period, of_what, 'sexes' as over_what,
    max(amount) filter (where sex = 'total') as stated, sum(amount) filter (where sex <> 'total') as summed
from cells
where not month_unknown
group by source, place, subgroup, period, of_what
having count(amount) filter (where sex <> 'unknown') = 3
union all
select
    source, place, sex, subgroup, left(period, 4), of_what, 'months',
    max(amount) filter (where is_year(period) and not month_unknown),
    sum(amount) filter (where is_month(period) or month_unknown)
from cells
where is_year(period) or is_month(period)
group by source, place, sex, subgroup, left(period, 4), of_what
having count(amount) filter (where not month_unknown) = 13
