-- What a reader knows of each table's places: the nearest one above each, by any source, and whether it holds others.
-- position: puts them in the order of the file
with regions as (
    select place, min(region) as region from core.places where region <> place group by place
),
nearest as (
    select source, place, arg_min(holder, (held, holder)) as holder, list(holder) as holders
    from (select *, count(*) over (partition by source, holder) as held from staging.place_holders)
    group by source, place
),
holding as (
    select source, place from staging.overlapping_places
    union
    select source, place from staging.summed_places where role = 'near'
),
listed as (
    select table_of(source) as counts_table, place, min(rowid) as position from core.deaths group by all
),
own as (
    select
        table_of(source) as counts_table, place,
        min(case
            when region in (select place from core.places) and region <> place and not list_contains(holders, region)
                then region
            else coalesce(holder, nullif(region, place))
        end) as region,
        bool_or(holding.place is not null or kind = 'aggregate' or source <> table_of(source)) as holds_others
    from core.places
    left join nearest using (source, place)
    left join holding using (source, place)
    group by all
)
select counts_table, place, coalesce(own.region, regions.region) as region, holds_others, position
from own
left join listed using (counts_table, place)
left join regions using (place)
union all
select counts_table, place, region, false, null
from (select distinct counts_table from own)
cross join (from regions where place in (select region from regions))
anti join own using (counts_table, place)
