-- The sets of places that are compared: those of each region that has three, and for the rest, all the source's places
-- that hold no other. No member holds another member, so no death counts twice.
-- grain: source, parent and place
-- stored: per source
-- parent: the region whose places it is compared with, or all places for those of the whole source
-- is_shown: false where it only counts toward the parent: it is shown under its own region, or is no real place
with places as (
    select source, place, region, not is_leftover(place) as is_real
    from core.places
    join staging.peer_sources using (source)
    where kind <> 'aggregate'
),
-- England and Wales holds England, and both lie in the United Kingdom.
overlapping as (
    select held.source, held.holder as place
    from staging.place_holders as held
    join places as part on part.source = held.source and part.place = held.place
    join places as whole on whole.source = held.source and whole.place = held.holder and whole.region = part.region
    union
    select source, place from staging.summed_places where role = 'level'
),
in_regions as (
    select source, region as parent, place, is_real as is_shown
    from places
    where region <> place and not exists (
        select 1 from overlapping where overlapping.source = places.source and overlapping.place = places.place
    )
    qualify count(*) over (partition by source, region) >= 3
),
lowest as (
    select source, place, is_real and parent is null as is_shown
    from places
    left join (select source, place, parent from in_regions) as placed using (source, place)
    where not exists (
        select 1 from staging.overlapping_places as holder
        where holder.source = places.source and holder.place = places.place
    )
)
select source, parent, place, is_shown from in_regions
union all
select source, 'all places', place, is_shown from lowest qualify bool_or(is_shown) over (partition by source)
