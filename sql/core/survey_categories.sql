-- The order of each survey's labels.
-- grain: survey, dimension and category
-- stored: per source
select source, survey, dimension, category, min(position) as position
from raw.survey_categories
join staging.survey_loads using (source, survey, load_id)
where part = 'births'
group by source, survey, dimension, category
