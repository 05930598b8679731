-- Places that may hold others, where the bi tables had to judge it from the counts or cannot tell.
-- stored: per source
with counted as (
    select distinct source, place from staging.place_shares where share in ('counted', 'overfull', 'shared out')
),
unheld as (
    select
        source, place, kind, kind = 'unmatched' and region is null and holders.place is null as is_stranger,
        sum(amount) filter (where measure = 'births') / sum(cells) filter (where measure = 'births') as mean_births,
        sum(amount) / sum(cells) as mean_amount,
        sum(amount) filter (where measure = 'births') as births, sum(amount) filter (where measure = 'deaths') as deaths
    from staging.place_grains
    join counted using (source, place)
    join core.places using (source, place)
    left join staging.overlapping_places as holders using (source, place)
    where measure <> 'both' and kind <> 'aggregate' and not exists (
        select 1 from staging.place_holders as held where held.source = places.source and held.place = places.place
    ) and source not in (select source from staging.summed_places where area = '' and role <> 'near')
    group by source, place, kind, region, holders.place
),
compared as (
    select
        *,
        count(*) over same_source as places,
        row_number() over (partition by source order by coalesce(mean_births, mean_amount) desc, place) as position,
        sum(case when kind = 'country' then 1 else 0 end) over same_source as countries,
        sum(case when is_stranger then 1 else 0 end) over same_source as strangers
    from unheld
    window same_source as (partition by source)
),
-- Only where the places are so few, and so large, that a match of both counts is not chance.
telling as (
    select * from compared where places <= 100 and births > 0 and deaths > 0
),
doubts as (
    select source, place, 'its counts are within 2% of the sum of the other places''' as why
    from staging.summed_places where role = 'near'
    union all
    select source, place, 'it is the largest, and other places have no region and are not known by name'
    from compared
    where position = 1 and strangers > case when is_stranger then 1 else 0 end and (
        (kind = 'country' and countries = 1)
        or exists (
            select 1 from staging.place_shares as shares
            where shares.source = compared.source and shares.place = compared.place and has_remainder
        )
    )
    union all
    select source, place, 'its name reads as a total'
    from compared
    where places > 1 and kind = 'unmatched' and regexp_matches(lower(place), '(^|[ (])(sub)?total($|[ )])|^(all|whole) ')
    union all
    select whole.source, whole.place, 'its births and deaths are those of ' || a.place || ' and ' || b.place || ' together'
    from telling as a
    join telling as b on b.source = a.source and b.place > a.place
    join telling as whole on whole.source = a.source and whole.births = a.births + b.births
        and whole.deaths = a.deaths + b.deaths
    where whole.births * sqrt(whole.deaths) > 20 * power(whole.places, 3) and a.births <> b.births
    union all
    select a.source, a.place, 'its births and deaths are the same as those of ' || b.place
    from telling as a
    join telling as b on b.source = a.source and b.place < a.place and b.births = a.births and b.deaths = a.deaths
    where a.births * sqrt(a.deaths) > 100 * power(a.places, 2) and a.births % 10 <> 0
),
set_aside as (
    select
        source, place, share, min(left(whole_period, 4)) as first_year, max(right(whole_period, 4)) as last_year,
        case when count(distinct whole_period) = 1 then min(whole_period) end as period
    from staging.place_shares
    where share in ('overfull', 'unknown members', 'longer period')
    group by source, place, share
),
messages as (
    select
        source, place, cast(null as varchar) as period, 'warning' as severity,
        'It cannot be told whether ' || place || ' holds other places of this source: ' || min(why)
        || '. The bi tables count them all, so a sum may count some births twice. If it holds them, name it in their '
        || 'region column.' as message
    from doubts
    group by source, place
    union all
    select distinct
        source, place, null, 'note',
        place || ' is taken to hold other places of this source, because its counts'
        || case when role = 'level' then ', with those of the other largest places,' else '' end
        || ' are the sum of theirs. The bi tables count each birth once. To make it certain, name it in their region '
        || 'column.'
    from staging.summed_places
    where role in ('whole', 'level')
    union all
    select
        source, place, period, case when share = 'overfull' then 'warning' else 'note' end,
        case share
            when 'overfull' then 'The places within ' || place || ' sum to more than it, so they overlap, have moved '
                || 'or are wrong. The bi tables count ' || place || ' instead of them'
            when 'unknown members' then 'It cannot be told which places ' || place || ' holds, so the bi tables leave '
                || 'it out of their sums'
            else 'A place that holds ' || place || ', or lies within it, has other periods that overlap its own. The '
                || 'bi tables count the shorter, and leave ' || place || ' out of their sums'
        end
        || coalesce(' for ' || period, ' for periods between ' || first_year || ' and ' || last_year) || '.'
    from set_aside
)
select source, place, 'total' as sex, 'all' as subgroup, period, severity, message from messages
where source in (select source from staging.sources_of_places)
