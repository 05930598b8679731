-- Where and when each load of individual deaths is complete, as it was loaded.
-- grain: load, place and stretch of time
-- stored: per source
-- age_to_days: the age in days up to which the file has every death
with named as (
    select source, load_id, place, deaths_from, deaths_to, born_from, born_to, age_to_days
    from raw.coverage
    where place is not null
),
by_area as (
    select area.source, area.load_id, places.place, deaths_from, deaths_to, born_from, born_to, age_to_days
    from raw.coverage as area
    join staging.named_places as places on places.source = area.source
    where area.place is null and deaths_from is not null and (area.region is null or area.region = places.region)
)
select source, load_id, place, deaths_from, deaths_to, born_from, born_to, age_to_days, adds
from (select * from named union select * from by_area) as covered
join core.loads using (source, load_id)
