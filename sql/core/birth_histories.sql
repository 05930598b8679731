-- Survey birth histories.
-- grain: birth
-- stored: per source
select * from raw.birth_histories join staging.survey_loads using (source, survey, load_id)
