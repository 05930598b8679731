-- Cells that are missing or suppressed.
-- stored: per source
with gaps as (
    select source, place, period, 'births' as of_what from core.births where births is null
    union all
    select source, place, period, 'deaths' from core.deaths where deaths is null and cause = 'all'
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'note' as severity,
    'Counts of ' || of_what || ' for ' || period || ' are missing or suppressed in ' || whole_text(count(*))
    || ' of its cells. They are not taken for zero, so a rate that needs one is absent.' as message
from gaps
group by source, place, period, of_what
