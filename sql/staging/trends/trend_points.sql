-- The points of staging.place_series that are fitted many places together. Places that hold others are left out.
-- grain: source, place, period and indicator
-- is_survey: whether the point comes from birth histories
with points as not materialized (
    select
        source, place, region, period_start, period_end, indicator, rate, deaths, denominator,
        method = 'survey' as is_survey, time, kind
    from staging.place_series
    join core.places using (source, place)
    left join (select *, true as is_displaced from staging.displaced_points) as displaced
        using (source, place, indicator, period_start, period_end)
    where method = 'survey' or (is_displaced is null and indicator not in ('stillbirth', 'perinatal'))
),
with_members as (
    select distinct source, true as has_members from points
    where kind <> 'aggregate' and source in (select source from core.places where kind = 'aggregate')
)
select source, place, region, period_start, period_end, indicator, rate, deaths, denominator, is_survey, time
from points
left join with_members using (source)
-- An aggregate would count its members twice.
where kind <> 'aggregate' or has_members is null
