-- Each place's cells, with the remainders that its parts leave. Those that are counted never overlap within a source.
-- grain: source, measure, place, sex, subgroup and period
-- is_counted: false where other places' rows already count the cell, as those of NAME do for `NAME: totals`
with repeating as (select totals_of(source) as source from core.sources)
select
    source, measure, place, sex, subgroup, period, period_start, period_end, amount, cells.births, cells.early_deaths,
    cells.neonatal_deaths, cells.postneonatal_deaths, cells.infant_deaths,
    share in ('counted', 'overfull') and source not in (select source from repeating) as is_counted
from staging.place_cells as cells
join staging.place_shares using (source, measure, place, whole_period)
union all
select
    source, measure, remainder_of(place), 'total', 'all', whole_period,
    make_date(cast(left(whole_period, 4) as integer), 1, 1), make_date(cast(right(whole_period, 4) as integer), 12, 31),
    coalesce(births, 0) + coalesce(infant_deaths, 0), births, early_deaths, neonatal_deaths, postneonatal_deaths,
    infant_deaths, true
from staging.place_shares
where has_remainder and source not in (select source from repeating)
