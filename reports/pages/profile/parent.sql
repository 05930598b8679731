select source, place, period, indicator, parent, parent_rate, direction
from staging.parent_gaps
join staging.leading_rates($source, $place, $period) using (source, place, period, indicator)
where list_contains($places, place)
