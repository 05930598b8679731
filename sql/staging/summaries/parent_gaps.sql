-- A place's rate against its parent's in the same source, or in that source's totals.
-- grain: source, place, period and indicator
-- parent: the place's region
-- parent_rate: the parent's rate
-- direction: how the place stands to the rest of its parent; see compare.changes
select
    part.source, part.place, period, indicator, whole.place as parent, whole.rate as parent_rate,
    direction_of(case
        when whole.denominator > part.denominator and whole.deaths >= part.deaths then gap_z(
            null, part.deaths, part.denominator, null, null, whole.deaths - part.deaths,
            whole.denominator - part.denominator, null
        )
        else (part.rate - whole.rate) / nullif(sqrt(part.se * part.se + whole.se * whole.se), 0)
    end) as direction
from staging.place_rates as part
join core.places as places on places.source = part.source and places.place = part.place
join staging.place_rates as whole using (sex, period, indicator, method)
where sex = 'total' and whole.place = places.region and whole.place <> part.place
    and replace(whole.source, ': totals', '') = replace(part.source, ': totals', '')
qualify row_number() over (partition by part.source, part.place, period, indicator order by whole.source) = 1
