-- Cells that an earlier version of a file had and its latest version lacks. They are still in use.
-- stored: per source
with outdated as (
    select load_id, file
    from core.loads
    where not adds
    qualify load_id < max(load_id) over (partition by source, file, options)
),
cells as (
    select source, place, period, load_id from core.births
    union all select source, place, period, load_id from core.deaths
    union all select source, place, period, load_id from core.published_rates
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'note' as severity,
    'Figures for ' || period || ' come from an earlier version of ' || file || ', and the latest does not have them. '
    || 'If they were withdrawn, remove them with `firstyear unload --id ' || load_id || '`.' as message
from (select distinct * from cells where load_id in (select load_id from outdated)) as left_over
join outdated using (load_id)
