-- The deaths by group or cause that still stand, once under the year of death and once under the year of birth.
-- Cells repeat, so sum them.
-- year_of: death or birth: the event whose year the period is
-- stage: early, late, postneonatal, unknown; or neonatal or infant for a band that spans several
select
    source, place, case when year_of = 'death' then period else birth_period end as period, year_of, dimension,
    category, from_value, to_value, icd_revision, linked, age_stage(age_from_days, age_to_days, neonatal_days) as stage,
    deaths
from raw.deaths_by_group
join (select * from staging.standing_parts where measure = 'deaths') as parts
    using (source, load_id, place, period, birth_period, is_stray)
join staging.record_sources using (source)
cross join (values ('death'), ('birth')) as views (year_of)
