-- What a reader knows of each table's places: the region of each, by any source, and whether it holds others.
with regions as (
    select place, min(region) as region from core.places where region <> place group by place
),
own as (
    select table_of(source) as counts_table, place, min(region) filter (where region <> place) as region,
        bool_or(holder.place is not null or kind = 'aggregate' or source <> table_of(source)) as holds_others
    from core.places
    left join (select distinct source, place from staging.overlapping_places) as holder using (source, place)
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
