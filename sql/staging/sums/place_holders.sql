-- The places that hold each place, at any depth: by region, by name, or as its counts show.
-- grain: source, place and holder
-- stored: per source
with summed as (
    select part.source, part.place, whole.place as holder
    from staging.summed_places as part
    join staging.summed_places as whole on whole.source = part.source and whole.area = part.area
    where part.role = 'part' and whole.role = 'whole'
)
select source, place, holder from staging.named_holders
union
select source, place, holder from summed
union
select named.source, named.place, summed.holder
from staging.named_holders as named
join summed on summed.source = named.source and summed.place = named.holder
