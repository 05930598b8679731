-- The straight line of each span that allows one.
-- grain: source, place, indicator and span
-- stored: per source
-- annual_change_percent: the change in the rate, in per cent a year
-- change_low: its lower 95% limit
-- change_high: its upper limit
-- p_value: the two-sided test of no change
-- dispersion: Pearson's chi-square over its degrees of freedom, about 1 where only chance scatters the counts
-- status: ok, or why there is no figure
with fitted as (
    select
        source, place, indicator, span,
        fit_place_trend(list({'time': time, 'rate': rate, 'deaths': point.deaths, 'births': denominator})) as fit
    from staging.trend_spans as spans
    join staging.long_sources using (source)
    join staging.place_series as point using (source, place, indicator)
    where trend_status = 'ok' and point.period_start >= spans.period_start
    group by source, place, indicator, span
)
select
    source, place, indicator, span, fit.annual_change_percent, fit.change_low, fit.change_high, fit.p_value,
    fit.dispersion, fit.status
from fitted
