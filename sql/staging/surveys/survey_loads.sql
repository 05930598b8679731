-- The load that each survey's births come from: the latest.
-- grain: source and survey
-- stored: per source
select source, survey, max(load_id) as load_id from raw.birth_histories group by source, survey
