-- The births by group that still stand, of every year, in their own place and in its parents. Cells repeat, so sum them.
with standing as (
    select source, place, period, dimension, category, from_value, to_value, births
    from raw.births_by_group
    join (select * from staging.standing_parts where measure = 'births') as parts
        using (source, load_id, place, period, is_stray)
)
select * from standing
union all
select totals, parent, period, dimension, category, from_value, to_value, births
from standing
join staging.parents using (source, place)
