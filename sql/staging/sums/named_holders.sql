-- The places that hold each place, at any depth up to 16, as far as regions and names show.
-- grain: source, place and holder
-- stored: per source
-- holder: a place of the same source that holds the place
with known as (
    select * from (values
        ('England', 'England and Wales'), ('Wales', 'England and Wales'), ('England and Wales', 'Great Britain'),
        ('Scotland', 'Great Britain'), ('Great Britain', 'United Kingdom'), ('Northern Ireland', 'United Kingdom'),
        ('East Germany', 'Germany'), ('West Germany', 'Germany'), ('Metropolitan France', 'France')
    ) as pairs (place, holder)
),
joined_names as (
    select source, place as holder, split_part(place, ' and ', side) as place
    from core.places
    cross join (values (1), (2)) as sides (side)
    where place like '% and %' and main_place(place) = place
        and not regexp_matches(lower(place), '(^| )(outside|except|excluding|other than|without|rest of) ')
),
links as (
    select source, place, region as holder from core.places where region <> place
    union
    select source, place, main_place(place) from core.places where main_place(place) <> place
    union
    select source, known.place, holder from known cross join (select distinct source from core.places) as sources
    union
    select source, place, holder from joined_names join core.places using (source, place)
    union
    select part.source, part.place, total.place
    from (select * from core.places where is_total_place(place)) as total
    join core.places as part on part.source = total.source
    where part.place is distinct from total.region and (not is_total_place(part.place) or part.place < total.place)
),
two_up as (
    select * from links
    union
    select a.source, a.place, b.holder from links as a join links as b on b.source = a.source and b.place = a.holder
),
four_up as (
    select * from two_up
    union
    select a.source, a.place, b.holder from two_up as a join two_up as b on b.source = a.source and b.place = a.holder
),
eight_up as (
    select * from four_up
    union
    select a.source, a.place, b.holder from four_up as a join four_up as b on b.source = a.source and b.place = a.holder
),
all_up as (
    select * from eight_up
    union
    select a.source, a.place, b.holder
    from eight_up as a join eight_up as b on b.source = a.source and b.place = a.holder
)
select up.source, up.place, up.holder
from all_up as up
-- As inner joins, these two could be planned as every place against every other.
where exists (select 1 from core.places as part where part.source = up.source and part.place = up.place)
    and exists (select 1 from core.places as whole where whole.source = up.source and whole.place = up.holder)
    and up.source in (select source from staging.sources_of_places)
    -- Places that are each other's region say nothing.
    and not exists (
        select 1 from all_up as down where down.source = up.source and down.place = up.holder and down.holder = up.place
    )
