-- Individual births by one dimension at a time. Each dimension holds every birth, so sum within one.
-- grain: source, place, year, dimension and category
-- category: the group, or unknown
select source, place, period, period_start, period_end, dimension, category, from_value, to_value, births
from staging.standing_births
join (select * from core.breakdowns where measure = 'births') as years using (source, place, period, dimension)
