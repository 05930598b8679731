-- The places that hold other places of their source: its aggregates, and those that regions, names or sums show to.
-- grain: source and place
-- stored: per source
select source, place
from core.places
qualify kind = 'aggregate' and count(*) over (partition by source) > 1
union
select source, holder from staging.place_holders
union
select source, place from staging.summed_places where role = 'level'
