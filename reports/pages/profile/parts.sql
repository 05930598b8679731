-- The places within each, from the source that has most of them.
select
    parent as about, source, area as place, period, deaths, births, rate, rate_low, rate_high, smoothed_rate,
    smoothed_low, smoothed_high, shown_rate, parent_rate, funnel_low, funnel_high, outlier, spread_percent
from staging.area_sets($period)
where list_contains($places, parent)
qualify dense_rank() over (partition by parent order by places desc, period_end desc, smoothed_rate is null, source) = 1
order by abs(z_score) desc, area
