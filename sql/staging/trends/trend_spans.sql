-- Each series whole, and in its last ten years, with whether it can be fitted.
-- grain: source, place, indicator and span
-- span: all, or last 10 for the ten years that end with the series
-- first_year: the first year of the span's first period
-- last_year: the last year of its last period
-- points: the periods that have a rate
-- trend_status: ok, or why no line is fitted
-- joinpoint_status: ok, or why no joinpoints are sought
with ends as (
    select source, place, indicator, min(period_start) as began, max(year(period_end)) as final_year
    from staging.place_series
    group by source, place, indicator
),
spans as (
    select
        source, place, indicator, span, min(method) as method, min(period_start) as period_start,
        max(period_end) as period_end, cast(count(*) as integer) as points, sum(deaths) as deaths,
        min(rate) as lowest_rate, bool_and(is_year(period)) as is_yearly,
        bool_or(definition_changed and period_start = began) as starts_at_change
    from staging.place_series
    join ends using (source, place, indicator)
    cross join (values ('all'), ('last 10')) as two (span)
    where span = 'all' or year(period_start) > final_year - 10
    group by source, place, indicator, span
)
select
    source, place, indicator, span, method, period_start, period_end, points, deaths,
    cast(year(period_start) as integer) as first_year, cast(year(period_end) as integer) as last_year,
    case
        when points < 5 then 'too short: fewer than 5 periods'
        when deaths < 20 then 'too thin: fewer than 20 deaths'
        else 'ok'
    end as trend_status,
    case
        when points < 7 then 'too short: fewer than 7 years'
        when not is_yearly then 'not a series of single years'
        when deaths < 10 * points then 'too thin: fewer than 10 deaths a year'
        when lowest_rate <= 0 then 'too thin: a year without deaths'
        else 'ok'
    end as joinpoint_status,
    join_flags(
        case when starts_at_change then 'earlier years are left out: the definition of a stillbirth changed' end,
        case when is_yearly and points <= year(period_end) - year(period_start)
            then 'some years have no rate: if they were withheld for having few deaths, the fit is biased' end
    ) as flag
from spans
