-- The series whose deaths may be placed in months of birth: those with counts by month, or from individual records.
-- Where there is none, no model of such cohorts is even planned.
-- grain: source, place, sex and subgroup
-- stored: per source
-- series: its number within the source, which is quicker to join, sort and store than three texts
with listed as (
    select distinct source, place, sex, subgroup from rates.counts
    where is_month(period) or source in (select source from staging.record_sources)
    union
    select distinct source, place, sex, subgroup from staging.record_cells
)
select *, cast(row_number() over (partition by source order by place, sex, subgroup) as integer) as series from listed
