-- The level of one indicator in each region, and in all, over a source or else over every survey.
-- A null source or place narrows nothing.
-- parameters: wanted_indicator, of_surveys, only_source, only_place
with parts as (
    select source, place, region from core.places where region <> place
),
-- A place whose parts have parts of their own is more than the points that lie directly in it.
nested as (
    select distinct part.source, part.region, true as is_nested
    from parts as part
    join parts as smaller on smaller.source = part.source and smaller.region = part.place
    join core.places as whole on whole.source = part.source and whole.place = part.region
),
points as (
    select
        coalesce(case when is_nested is null then region end, 'no region') as area, place, rate, deaths, denominator,
        period_start, period_end
    from staging.trend_points
    left join nested using (source, region)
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
