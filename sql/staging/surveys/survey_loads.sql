-- The load that each part of a survey comes from: the latest that has it.
-- grain: source, survey and part
-- stored: per source
-- part: births, pregnancies or parities
select source, survey, 'births' as part, max(load_id) as load_id from raw.birth_histories group by source, survey
union all
select source, survey, 'pregnancies', max(load_id) from raw.pregnancies group by source, survey
union all
select source, survey, 'parities', max(load_id) from raw.parities group by source, survey
