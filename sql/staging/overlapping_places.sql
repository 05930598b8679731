-- The places that hold other places of their source: its aggregates, and those that are another place's region.
-- grain: source and place
select source, place
from core.places
qualify kind = 'aggregate' and count(*) over (partition by source) > 1
union
select source, region from core.places where region <> place
