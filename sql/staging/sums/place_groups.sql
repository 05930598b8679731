-- The groups whose members are not known, such as EU28. Beside the World and its countries, any name that is not
-- recognised is taken for one, since the World's remainder then counts it.
-- grain: source and place
-- stored: per source
with suspects as (
    select source, place
    from core.places
    window same_source as (partition by source)
    qualify (kind = 'aggregate' and not is_total_place(place))
        or (kind = 'unmatched' and region is null and bool_or(place = 'World') over same_source
            and avg(case when kind = 'country' then 1 else 0 end) over same_source > 0.5)
)
select source, place
from suspects
where not exists (
    select 1 from staging.place_holders as held
    left join suspects as member on member.source = held.source and member.place = held.place
    where held.source = suspects.source and held.holder = suspects.place and member.place is null
        and main_place(held.place) = held.place
)
