select
    place, period, indicator, source, rate, other_source, other_rate, difference, deaths_difference, explanation, sources
from staging.widest_gaps($source, $place, $period)
where list_contains($places, place) and sex = 'total' and subgroup = 'all'
