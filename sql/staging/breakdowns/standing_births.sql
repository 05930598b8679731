-- The births by group that still stand, of every year.
-- grain: load, place, year, whether set aside and group
select source, place, period, dimension, category, from_value, to_value, births
from raw.births_by_group
join (select * from staging.standing_parts where measure = 'births') as parts
    using (source, load_id, place, period, is_stray)
