-- The extra survey variables that were kept with --keep.
-- grain: birth and variable
-- publish: no
-- stored: per source
select loaded.*
from raw.birth_variables as loaded
join staging.survey_loads using (source, survey, load_id)
where part = 'births'
