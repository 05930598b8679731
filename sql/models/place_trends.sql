-- Each place's annual change, over all its years and over its last ten. Counts are fitted by Poisson regression, zeros
-- included, with limits that allow for scatter beyond chance; other rates by least squares on ln(rate).
-- grain: source, place, indicator and span
-- period: the years of the span
-- deaths: the deaths in the span; null where there are only rates
-- basis: what is fitted: counts or rates
-- status: ok, or why there is no figure: too short, or too thin
select
    source, place, 'total' as sex, 'all' as subgroup, years_text(period_start, period_end) as period, period_start,
    period_end, indicator, method, span, first_year, last_year, annual_change_percent, change_low, change_high, p_value,
    points, deaths, dispersion, case when deaths is null then 'rates' else 'counts' end as basis,
    coalesce(status, trend_status) as status,
    join_flags(flag, smoothed_flag(source in (select source from staging.modelled_sources))) as flag
from staging.trend_spans
left join staging.trend_fits using (source, place, indicator, span)
