-- The places of the source that has most of them, where no one place holds them all.
select
    source, area as place, period, deaths, births, rate, rate_low, rate_high, smoothed_rate, smoothed_low,
    smoothed_high, shown_rate, parent_rate, funnel_low, funnel_high, outlier, spread_percent
from (
    select *, count(*) over (partition by source) as areas, max(period_end) over (partition by source) as newest
    from staging.area_sets($period)
    where area = place and source = coalesce($source, source) and $place is null
)
qualify dense_rank() over (order by areas desc, newest desc, source) = 1
order by abs(z_score) desc, area
