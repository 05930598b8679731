with ranked as (
    select *, list_position(['error', 'warning', 'passed', 'not checked'], verdict) as gravity from quality.scorecard
    where place = coalesce($place, place) and source = coalesce($source, source)
)
select
    source, checks, count(*) as places, count(*) filter (where findings > 0) as places_at_fault,
    min_by(verdict, gravity) as verdict
from ranked
group by source, checks, position
order by min(min(gravity)) over (partition by source), source, position
