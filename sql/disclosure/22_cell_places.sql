-- What a reader knows of each table's places: the nearest one above each, by any source, and whether it holds others.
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
select counts_table, place, coalesce(own.region, regions.region) as region, holds_others
from own
left join regions using (place)
union all
select counts_table, place, region, false
from (select distinct counts_table from own)
cross join (from regions where place in (select region from regions))
anti join own using (counts_table, place)
