-- The extra survey variables that were kept with --keep.
-- grain: birth and variable
-- publish: no
-- stored: per source
select * from raw.birth_variables join staging.survey_loads using (source, survey, load_id)
