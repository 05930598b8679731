-- The places that the files of each source name. One that borrows births also has the lender's towns in the states
-- that it covers, since a file of deaths does not name a town in which nobody died.
-- grain: source and place
-- stored: per source
-- name_in_file: the name or code that the latest file used
with names as (
    select source, load_id, place, name_in_file, iso_code, region, kind from raw.place_names
    union all
    select borrowings.source, 0, lent.place, name_in_file, iso_code, lent.region, kind
    from raw.borrowings
    join raw.place_names as lent on lent.source = births_from
    join (select distinct source, region from raw.coverage where place is null) as covered
        on covered.source = borrowings.source and covered.region = lent.region
)
select
    names.source, names.place, names.name_in_file,
    coalesce(aliased.iso_code, names.iso_code) as iso_code,
    coalesce(
        first_value(names.region) over (
            partition by names.source, names.place order by names.region is null, names.load_id desc, names.region
        ),
        aliased.region
    ) as region,
    coalesce(aliased.kind, names.kind) as kind
from names
left join (select distinct place, iso_code, region, kind from raw.aliases) as aliased on aliased.place = names.place
qualify row_number() over (partition by names.source, names.place order by names.load_id desc, names.name_in_file) = 1
