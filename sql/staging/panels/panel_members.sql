-- The members of the user's panels, at the edges that all the members of a group share.
-- A panel of many places has a group for each sex and period; one of a single place has a group for each sex.
-- grain: panel, member and edge
-- stored: whole
-- panel_period: the group's period, or all
with chosen as (
    select distinct panel, edges.*
    from core.panels as definition
    join staging.anchored_edges as edges using (source, anchor)
    join core.places on places.source = edges.source and places.place = edges.place
    where subgroup = 'all' and (definition.place = edges.place or (definition.place is null and kind <> 'aggregate'))
        and (first_year is null or (year(period_start) >= first_year and year(period_end) <= last_year))
),
grouped as (
    select *, case when min(place) over (partition by panel) = max(place) over (partition by panel) then 'all'
        else period end as panel_period
    from chosen
),
counted as (
    select *, count(*) over (partition by panel, sex, panel_period, edge) as members from grouped
)
select panel, panel_period, source, place, sex, period, period_start, period_end, anchor, anchor_rate, edge,
    cumulative_rate, births
from counted
qualify members = max(members) over (partition by panel, sex, panel_period)
