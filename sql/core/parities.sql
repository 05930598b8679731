-- Children ever born and dead, from a survey's women or a census's table.
-- grain: source, survey, sex of the children, subgroup and mother's age
-- stored: per source
select loaded.*
from raw.parities as loaded
join staging.survey_loads using (source, survey, load_id)
where part = 'parities'
