-- Years whose records were counted by group or cause, though those counts no longer add up to the year's.
-- stored: per source
with counted as (
    select source, place, period, 'births' as measure, dimension from raw.births_by_group where not is_stray
    union
    select source, place, period, 'deaths', dimension from raw.deaths_by_group where not is_stray
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'note' as severity,
    'The ' || measure || ' of ' || period || ' are not given by ' || min(dimension)
    || case when count(distinct dimension) > 1 then ' and ' || whole_text(count(distinct dimension) - 1) || ' more' else '' end
    || ': a later load replaced some of them, or added others without that column. '
    || 'Such counts are kept by year, so load the whole year again.' as message
from staging.breakdown_totals
join counted using (source, place, period, measure, dimension)
where not is_same_count(total, grouped)
group by source, place, period, measure
