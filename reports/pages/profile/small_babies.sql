select source, place, period, dimension, method, under_value, rate from staging.small_babies
where list_contains($places, place)
order by dimension, under_value
