-- A survey's live births and stillbirths of the last five years, to the women who were asked about both.
-- grain: birth, live or still
-- publish: no
-- stored: per source
select loaded.*
from raw.pregnancies as loaded
join staging.survey_loads using (source, survey, load_id)
where part = 'pregnancies'
