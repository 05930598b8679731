-- The years in which a parent was summed from its parts.
with summed as (
    select source, place, left(period, 4) as year from staging.summed_cells
    union
    select source, place, left(period, 4) from staging.summed_periods
)
select source, place, subgroup, year
from summed
join (select distinct source, place, subgroup from rates.counts) using (source, place)
