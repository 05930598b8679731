-- What each subgroup is made of. A subgroup that is cut by two dimensions has two rows.
-- grain: source, subgroup and dimension
-- stored: per source
-- dimension: mother_age, birthweight, gestation, plurality, birth_order, education, race, residence, wealth, or the
--   file's own name for it
select source, subgroup, dimension, category, from_value, to_value
from raw.groups
qualify row_number() over (partition by source, subgroup, dimension order by load_id desc, category) = 1
