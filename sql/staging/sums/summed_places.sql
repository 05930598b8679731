-- What the counts show of places that no region or name links: that the largest is the sum of the others, once or at
-- several levels, or that the largest few are. The places are tried all together, and region by region.
-- grain: source, area and place
-- stored: per source
-- area: the region whose places were tried; empty for the whole source
-- role: whole (the sum of the parts), level (one of several that together are), part, or near (almost their sum)
with unheld as (
    select source, place, region, kind from core.places
    where source in (select source from staging.sources_of_places) and kind <> 'aggregate' and not exists (
        select 1 from staging.named_holders as held where held.source = places.source and held.place = places.place
    )
),
areas as (
    select source, '' as area, place, kind from unheld
    union all
    select source, region, place, kind from unheld where region <> '' and kind <> 'country'
),
totals as (
    select source, measure, place, whole_period, sum(amount) as amount
    from staging.place_grains
    where measure <> 'both'
    group by source, measure, place, whole_period
),
sizes as (
    select
        source, area, place, kind,
        coalesce(avg(amount) filter (where measure = 'births'), avg(amount)) as size
    from areas
    join totals using (source, place)
    group by source, area, place, kind
),
ranked as (
    select
        source, area, place, row_number() over by_size as position,
        size > lead(size) over by_size
            -- No country is a part of another.
            and sum(case when kind = 'country' then 1 else 0 end) over by_size
                in (0, sum(case when kind = 'country' then 1 else 0 end) over (partition by source, area)) as can_end_level
    from sizes
    window by_size as (partition by source, area order by size desc, place)
),
-- Each place in turn is tried as the last of the upper level.
splits as (
    select
        source, area, position, can_end_level, measure, amount,
        sum(amount) over so_far as above, sum(amount) over same_cell - sum(amount) over so_far as below,
        count(*) over so_far as places_above, count(*) over same_cell - count(*) over so_far as places_below
    from ranked
    join totals using (source, place)
    window
        same_cell as (partition by source, area, measure, whole_period),
        so_far as (partition by source, area, measure, whole_period order by position)
),
levelled as (
    select
        *,
        case when position = 1 then greatest(1, least(4, floor(places_below / 2), round(below / nullif(above, 0))))
            else 1 end as levels,
        places_below = max(places_below) over (partition by source, area, position) as has_all_parts
    from splits
    where can_end_level and places_above = position and places_below >= 2 * position and amount > 0
        and (position = 1 or area = '')
),
-- A figure that is repeated from year to year is evidence once.
gaps as (
    select distinct
        source, area, position, measure, amount, above, below, levels, places_below, has_all_parts,
        abs(below - levels * above) as gap
    from levelled
),
weighed as (
    select
        source, area, position,
        -- The log of how much likelier so small a gap is in a total than between independent Poisson counts.
        sum(greatest(
            case when has_all_parts or below > above then -1 else 0 end,
            ln(least(2.5 * sqrt(levels * (levels + 1) * above), amount) / ((gap + 1) * (gap + 2)))
        )) as evidence,
        bool_or(has_all_parts
            and gap > case when position * levels = 1 then 0.1 * above + 2 else 0.02 * above end) as is_contradicted,
        bool_and(levels = 1 and gap <= 0.001 * above) and count(distinct measure) = 2 as always_agrees,
        min(places_below) > 2 and abs(sum(below) - sum(above)) <= 0.02 * sum(above) as is_near,
        count(*) over (partition by source, area = '', position = 1) as tries
    from gaps
    group by source, area, position
),
judged as (
    select
        source, area, position as last_above, is_near and position = 1 and area = '' as is_near,
        (not is_contradicted and evidence >= 4 + ln(tries)) or (always_agrees and position = 1 and area = '') as is_sum
    from weighed
),
verdicts as (
    select * from judged
    where is_sum or is_near
    qualify row_number() over (partition by source, area order by is_sum desc, last_above) = 1
)
select
    source, area, place,
    case when not is_sum then 'near' when position > last_above then 'part' when last_above = 1 then 'whole'
        else 'level' end as role
from verdicts
join ranked using (source, area)
where is_sum or position = 1
