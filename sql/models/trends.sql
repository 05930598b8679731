-- Trends in the logarithm of the rate, with an intercept for each place, by region and pooled. Counts are fitted by
-- Poisson regression, zeros included. Other rates are fitted as Hill and Choi did, by least squares on ln(rate).
-- Surveys that were loaded as separate sources are fitted together, under the source "all surveys".
-- grain: source, region and indicator
-- stored: whole
-- region: the places' region, or all for the pooled fit
-- annual_change_percent: 100 times the slope of ln(rate) on years
-- se: its standard error, which allows for scatter beyond chance
-- p_value: the two-sided test of no change
-- places: the places with at least two points
-- points: their points
-- zero_rates: the rates of zero that were left out, which makes a fall look slower than it is; none for counts
-- status: ok, or what is lacking
-- change_low: the lower 95% limit of annual_change_percent
-- change_high: its upper limit
-- basis: what was fitted: counts or rates
with by_source as (
    select source, place, region, indicator, time, rate, deaths, denominator from staging.trend_points
    union all
    select 'all surveys', place, max(region), indicator, time, avg(rate), null, null
    from staging.trend_points
    where is_survey and (select count(distinct source) from staging.trend_points where is_survey) > 1
    group by place, indicator, time
),
series as (
    select source, place, region, indicator, count(*) as points, count(deaths) as counted
    from by_source
    group by source, place, region, indicator
),
memberships as (
    select *, region as fitted_in from series where region <> 'all'
    union all
    select *, 'all' from series
),
repeated as (
    select * from memberships qualify sum(points) over (partition by source, fitted_in, indicator, place) > 1
),
members as (
    select
        source, place, region, indicator, fitted_in,
        2 * sum(counted) over same_fit >= sum(points) over same_fit as on_counts
    from repeated
    window same_fit as (partition by source, fitted_in, indicator)
),
based as (
    select points.source, fitted_in as region, points.indicator, points.place, time, rate, deaths, denominator, on_counts
    from by_source as points
    join members on members.source = points.source and members.place = points.place
        and members.indicator = points.indicator and members.region is not distinct from points.region
),
count_fits as (
    select
        source, region, indicator, count(deaths) < count(*) as has_bare_rates,
        fit_count_trend(list({'place': place, 'time': time, 'deaths': deaths, 'births': denominator})) as fit
    from based
    where on_counts
    group by source, region, indicator
),
rate_fits as (
    select source, region, indicator, fit_trend(list({'place': place, 'time': time, 'rate': rate})) as fit
    from based
    where not on_counts
    group by source, region, indicator
),
with_quantiles as (
    -- A correlation of n members has n - 2 degrees of freedom.
    select *, judge_correlation({'r': 0.0, 'members': cast(fit.points - fit.places + 1 as double)}) as student
    from rate_fits
)
select
    source, region, indicator, fit.annual_change_percent, fit.se, fit.p_value, fit.places, fit.points, 0 as zero_rates,
    case when fit.status = 'ok' and has_bare_rates then 'rates without counts were left out' else fit.status end as status,
    fit.change_low, fit.change_high, 'counts' as basis
from count_fits
union all
select
    source, region, indicator, fit.annual_change_percent, fit.se, fit.p_value, fit.places, fit.points, fit.zero_rates,
    fit.status, fit.annual_change_percent - student.t_95 * fit.se, fit.annual_change_percent + student.t_95 * fit.se,
    'rates'
from with_quantiles
