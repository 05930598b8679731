-- The level of one indicator in each region, and in all, over a source or else over every survey.
-- A null source or place narrows nothing.
-- parameters: wanted_indicator, of_surveys, only_source, only_place
with points as (
    select coalesce(region, 'no region') as area, place, rate, deaths, denominator, period_start, period_end
    from staging.trend_points
    where indicator = wanted_indicator and is_survey = of_surveys
        and place = coalesce(only_place, place) and source = coalesce(only_source, source)
)
select
    coalesce(area, 'all') as region, count(distinct place) as places, count(*) as figures, median(rate) as median,
    min(rate) as lowest, max(rate) as highest,
    case when count(deaths) = count(*) then per_thousand(sum(deaths), sum(denominator)) end as together,
    years_text(min(period_start), max(period_end)) as years
from points
group by rollup (area)
