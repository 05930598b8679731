-- The places.
-- grain: place
-- is_aggregate: true for a group of countries or a total
select place, max(iso_code) as iso_code, max(region) as region, min(kind) as kind,
    min(kind) = 'aggregate' as is_aggregate
from core.places
group by place
