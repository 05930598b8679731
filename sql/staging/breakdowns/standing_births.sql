-- The births by group that still stand, of every year, in their own place and in its parents.
-- grain: source, place, year, dimension and category
-- stored: per source
with standing as (
    select source, place, period, dimension, category, from_value, to_value, births
    from raw.births_by_group
    join (select * from staging.standing_parts where measure = 'births') as parts
        using (source, load_id, place, period, is_stray)
),
with_parents as (
    select * from standing
    union all
    select totals, parent, period, dimension, category, from_value, to_value, births
    from standing
    join staging.parents using (source, place)
)
select source, place, period, dimension, category, from_value, to_value, sum(births) as births
from with_parents
group by source, place, period, dimension, category, from_value, to_value
