-- Survey birth histories.
-- grain: birth
-- publish: no
-- stored: per source
select loaded.*
from raw.birth_histories as loaded
join staging.survey_loads using (source, survey, load_id)
where part = 'births'
