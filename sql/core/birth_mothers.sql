-- The mother and the stratum of each birth in core.birth_histories, where the file gives either.
-- grain: birth
-- publish: no
-- stored: per source
select loaded.*
from raw.birth_mothers as loaded
join staging.survey_loads using (source, survey, load_id)
where part = 'births'
