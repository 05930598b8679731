-- Deaths from individual records, once under their own sex and once under total. Cells repeat, so sum them.
-- stage: early, late, postneonatal, unknown; or neonatal or infant for a band that spans several
select
    source, place, case when as_total then 'total' else sex end as sex, subgroup, period, period_start, period_end,
    birth_period, birth_start, birth_end, age_from_days, age_to_days,
    age_stage(age_from_days, age_to_days, neonatal_days) as stage, deaths
from staging.all_deaths
join staging.record_sources using (source)
cross join (values (true), (false)) as copies (as_total)
where sparse and cause = 'all' and (as_total or sex in ('male', 'female'))
