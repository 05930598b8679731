-- The finest bands of each table that do not overlap.
-- grain: source, place, sex, subgroup, period, birth period and age band
-- stage: early, late, postneonatal, unknown; or neonatal or infant for a band that spans several
with bands as (
    select * from staging.untangled_bands
    union all
    select *, 28 from staging.table_cells where source not in (select source from staging.tangled_sources)
)
select *, age_stage(age_from_days, age_to_days, neonatal_days) as stage from bands
