-- The segments of each series that allows them.
-- grain: source, place, indicator and segment
-- stored: per source
-- from_year: the year in which the segment starts; a joinpoint, unless it is the series' first
-- to_year: the year in which it ends, and the next starts
-- from_rate: the line's rate in from_year
-- to_rate: its rate in to_year
-- annual_change_percent: the change along the segment, in per cent a year
-- change_low: its lower 95% limit
-- change_high: its upper limit
-- p_value: the two-sided test of no change along the segment
-- turn_p_value: the test of no turn at from_year, allowing for the search; null for the first segment
-- average_change_percent: the mean annual change over the whole series
with gathered as (
    select source, place, indicator, list({'time': time, 'rate': rate, 'deaths': point.deaths}) as series
    from staging.trend_spans
    join staging.long_sources using (source)
    join staging.place_series as point using (source, place, indicator)
    where span = 'all' and joinpoint_status = 'ok'
    group by source, place, indicator
),
segments as (
    select source, place, indicator, unnest(fit_joinpoints(series)) as fit from gathered
)
select
    source, place, indicator, cast(floor(fit.from_time) as integer) as from_year,
    cast(floor(fit.to_time) as integer) as to_year, fit.from_rate, fit.to_rate, fit.annual_change_percent,
    fit.change_low, fit.change_high, fit.p_value, fit.turn_p_value, fit.average_change_percent
from segments
