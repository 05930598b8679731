-- The deaths by group or cause that still stand, in their own place and in its parents, once under the year of death
-- and once under the year of birth.
-- grain: source, place, year, kind of year, dimension, category and stage
-- stored: per source
-- year_of: death or birth: the event whose year the period is
-- stage: early, late, postneonatal, unknown; or neonatal or infant for a band that spans several
with standing as (
    select
        source, place, period, birth_period, dimension, category, from_value, to_value, icd_revision, linked,
        age_from_days, age_to_days, deaths
    from raw.deaths_by_group
    join (select * from staging.standing_parts where measure = 'deaths') as parts
        using (source, load_id, place, period, birth_period, is_stray)
),
with_parents as (
    select * from standing
    union all
    select
        totals, parent, period, birth_period, dimension, category, from_value, to_value, icd_revision, linked,
        age_from_days, age_to_days, deaths
    from standing
    join staging.parents using (source, place)
),
staged as (
    select
        source, place, case when year_of = 'death' then period else birth_period end as period, year_of, dimension,
        category, from_value, to_value, icd_revision, linked,
        age_stage(age_from_days, age_to_days, neonatal_days) as stage, deaths
    from with_parents
    join staging.record_sources using (source)
    cross join (values ('death'), ('birth')) as views (year_of)
)
select
    source, place, period, year_of, dimension, category, from_value, to_value, icd_revision, stage,
    bool_and(linked) as linked, sum(deaths) as deaths
from staged
group by source, place, period, year_of, dimension, category, from_value, to_value, icd_revision, stage
