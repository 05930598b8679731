with gaps as (
    select * from staging.parent_gaps where indicator in ('nmr', 'imr', 'u5mr') and list_contains($places, place)
),
leads as (
    select * from staging.leading_rates($source, $place, $period) where list_contains($places, place)
)
select source, place, period, indicator, parent, parent_rate, direction
from gaps
join leads using (source, place, period, indicator)
