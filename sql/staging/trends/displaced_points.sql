-- The points of staging.place_series whose deaths other places' points hold too.
-- grain: source, place, period and indicator
-- stored: per source
with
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
periods as (
    select
        source, place, indicator, period_start, period_end,
        count(*) over (partition by source, place, indicator) as figures
    from staging.place_series
    where method <> 'survey' and source in (select source from yields_to)
),
covered as (
    select distinct
        yields_to.source, yields_to.place, indicator, period_start, period_end, figures > 1 as by_series
    from yields_to
    join periods on periods.source = yields_to.source and periods.place = yields_to.other
)
select distinct own.source, own.place, own.indicator, own.period_start, own.period_end
from periods as own
join covered on covered.source = own.source and covered.place = own.place and covered.indicator = own.indicator
where covered.period_start <= own.period_end and covered.period_end >= own.period_start
    -- Parts with one point each enter no trend, so they displace no series.
    and (by_series or own.figures = 1)
