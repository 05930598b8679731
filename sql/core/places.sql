-- The places of each source.
-- grain: source and place
-- stored: per source
-- name_in_file: the name or code that the latest file used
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
from raw.place_names as names
left join (select distinct place, iso_code, region, kind from raw.aliases) as aliased on aliased.place = names.place
qualify row_number() over (partition by names.source, names.place order by names.load_id desc, names.name_in_file) = 1
