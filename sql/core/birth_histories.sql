-- Survey birth histories.
-- grain: birth
-- publish: no
-- stored: per source
select * from raw.birth_histories join staging.survey_loads using (source, survey, load_id)
