-- The counts of individual records by group and cause that the copy could show: for the whole first year, and only
-- where a year has many. In a smaller one nearly every cell is 0 or 1, and the zeros would cost it its total.
-- A block that is empty has one row, with no category.
with counts as (
    select source, place, period, 'births' as measure, 'birth' as year_of, dimension, category, from_value, to_value,
        births as amount
    from core.births_by_group
    union all by name
    select source, place, period, 'deaths' as measure, year_of, dimension, category, from_value, to_value,
        deaths as amount
    from core.deaths_by_group
    union all by name
    -- Single codes are mostly small, so those that every list groups alike are pooled, under the revision 0.
    select source, place, period, 'deaths' as measure, year_of, 'cause' as dimension,
        coalesce(standing_for, code) as category,
        case when standing_for is null then icd_revision else 0 end as icd_revision, deaths as amount
    from core.deaths_by_cause
    left join cause_kinds on codes = case when icd_revision = 10 then icd10_code(code) end
),
summed as (
    select
        breakdowns.*, category, from_value, to_value, icd_revision, sum(amount) as amount,
        group_key(dimension, concat_ws(' ', category, icd_revision)) as subgroup,
        case when measure = 'deaths' and year_of = 'birth' then 'followed' else 'all' end as cohort
    from core.breakdowns
    left join counts using (source, place, period, measure, year_of, dimension)
    where measure = 'births' or age_to_days = 365
    group by all
)
select *, coalesce(sum(amount) over (partition by source, place, period, measure, year_of, dimension), 0) as total
from summed
qualify total = 0
    or total >= fewest_to_split(getvariable('smallest_count')) * case when measure = 'births' then 10 else 1 end
