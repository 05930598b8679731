-- The subgroups of which no loader said what they are made of, as in a warehouse of format 1.
-- grain: source and subgroup
-- stored: per source
select source, subgroup
from (
    select source, subgroup from core.births
    union all select source, subgroup from core.deaths
    union all select source, subgroup from core.stillbirths
    union all select source, subgroup from core.published_rates
) as loaded
where subgroup <> 'all'
except
select source, subgroup from raw.groups
