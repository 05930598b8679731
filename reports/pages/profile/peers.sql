select
    source, place, parent, period, places, rate, deaths, smoothed_rate, smoothed_low, smoothed_high, parent_rate,
    median_rate, outlier, rank_from_lowest
from staging.area_sets($period)
where list_contains($places, place) and area = place
order by period_end desc, places desc, source
