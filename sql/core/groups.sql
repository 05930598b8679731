-- What each subgroup is made of. A subgroup that is cut by two dimensions has two rows.
-- grain: source, subgroup and dimension
-- stored: per source
-- dimension: mother_age, birthweight, gestation, plurality, birth_order, education, race, residence, wealth, or the
--   file's own name for it; subgroup where it has none
-- category: the group in the file's words, or unknown
with stated as (
    select source, subgroup, dimension, category, from_value, to_value, load_id from raw.groups
    union all
    select source, subgroup, dimension, category, from_value, to_value, 0 from staging.worded_groups
),
-- The parents that were summed from a source have its subgroups.
with_parents as (
    select * from stated
    union all
    select totals_of(source), subgroup, dimension, category, from_value, to_value, -1
    from stated
    where source in (select source from staging.parent_parts)
)
select source, subgroup, dimension, category, from_value, to_value
from with_parents
qualify load_id = max(load_id) over (partition by source, subgroup)
    and row_number() over (partition by source, subgroup, dimension order by load_id desc, category) = 1
