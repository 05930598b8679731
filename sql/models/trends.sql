-- Hill and Choi's trends: ln(rate) on time, with an intercept for each place, by region and pooled.
-- Surveys that were loaded as separate sources are fitted together, under the source "all surveys".
-- grain: source, region and indicator
-- stored: whole
-- region: the places' region, or all for the pooled fit
-- annual_change_percent: 100 times the slope of ln(rate) on years
-- se: its standard error
-- p_value: the two-sided test of no change
-- places: the places with at least two points
-- points: their points
-- zero_rates: the rates of zero that were left out, which makes a fall look slower than it is
-- status: ok, or what is lacking
with by_source as (
    select source, place, region, indicator, time, rate from staging.trend_points
    union all
    select 'all surveys', place, max(region), indicator, time, avg(rate)
    from staging.trend_points
    where is_survey and (select count(distinct source) from staging.trend_points where is_survey) > 1
    group by place, indicator, time
),
by_region as (
    select source, region, indicator, place, time, rate from by_source where region <> 'all'
    union all
    select source, 'all', indicator, place, time, rate from by_source
),
gathered as (
    select source, region, indicator, list({'place': place, 'time': time, 'rate': rate}) as points
    from by_region
    group by source, region, indicator
    having count(*) > count(distinct place)
),
fits as (
    select source, region, indicator, fit_trend(points) as fit from gathered
)
select source, region, indicator, fit.annual_change_percent, fit.se, fit.p_value, fit.places, fit.points,
    fit.zero_rates, fit.status
from fits
