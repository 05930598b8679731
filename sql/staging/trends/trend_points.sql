-- The points of staging.place_series that are fitted many places together. Places that hold others are left out.
-- grain: source, place, period and indicator
-- stored: per source
-- is_survey: whether the point comes from birth histories
with periods as (
    select * from staging.place_series where method <> 'survey' and indicator not in ('stillbirth', 'perinatal')
),
-- A place gives way to its parts, and another version of a place gives way to it.
yields_to as (
    select source, holder as place, place as other from staging.place_holders where main_place(place) <> holder
    union all
    select source, place, holder from staging.place_holders where main_place(place) = holder
    union all
    select upper_level.source, upper_level.place, lower_level.place
    from staging.summed_places as upper_level
    join (
        select source, min(place) as place from staging.summed_places where role = 'part' and area = '' group by source
    ) as lower_level on lower_level.source = upper_level.source
    where upper_level.role = 'level'
),
lengths as (
    select *, count(*) over (partition by source, place, indicator) as figures from periods
),
covered as (
    select distinct
        yields_to.source, yields_to.place, indicator, period_start, period_end, figures > 1 as by_series
    from yields_to
    join lengths on lengths.source = yields_to.source and lengths.place = yields_to.other
),
points as (
    select source, place, period_start, period_end, indicator, rate, deaths, denominator, time, false as is_survey
    from lengths
    where not exists (
        select 1 from covered
        where covered.source = lengths.source and covered.place = lengths.place
            and covered.indicator = lengths.indicator
            and covered.period_start <= lengths.period_end and covered.period_end >= lengths.period_start
            -- Parts with one point each enter no trend, so they displace no series.
            and (by_series or lengths.figures = 1)
    )
    union all
    select source, place, period_start, period_end, indicator, rate, null, null, time, true
    from staging.place_series
    where method = 'survey'
)
select source, place, region, period_start, period_end, indicator, rate, deaths, denominator, is_survey, time
from points
join core.places using (source, place)
-- An aggregate would count its members twice.
qualify kind <> 'aggregate' or bool_and(kind = 'aggregate') over (partition by source)
