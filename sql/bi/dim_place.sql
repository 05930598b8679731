-- The places, and the remainders: what a place counts beyond its listed parts.
-- grain: place
-- is_aggregate: true for a group of countries or a total
with places as (
    select place, iso_code, region, kind from core.places
    union all
    select distinct remainder_of(place), null, place, 'remainder' from staging.place_shares where has_remainder
)
select place, max(iso_code) as iso_code, max(region) as region, min(kind) as kind,
    min(kind) = 'aggregate' as is_aggregate
from places
group by place
