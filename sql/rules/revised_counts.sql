-- A load that changed earlier counts. It is a warning where those held events that had been added, which it may lack.
-- stored: per source
with changed as (
    select
        *, count(*) over (partition by source, by_load) as changes,
        row_number() over (
            partition by source, by_load
            order by measure <> 'deaths', abs(new_amount - old_amount) desc, measure, place, period
        ) as turn
    from staging.revised_totals
    where abs(new_amount - old_amount) > 0.5
),
added as (
    select replaced.source, by_load, max(file) as added_file
    from core.replaced_cells as replaced
    join core.loads on loads.load_id = replaced.load_id
    where adds and new_amount < old_amount
    group by replaced.source, by_load
)
select
    source, place, 'total' as sex, 'all' as subgroup, period,
    case when added_file is null then 'note' else 'warning' end as severity,
    file || ' revised earlier counts'
    || case when changes > 1 then ' (' || whole_text(changes) || ' in core.replaced_cells), most of all ' else ': ' end
    || measure || ' in ' || period || ' from ' || whole_text(old_amount) || ' to ' || whole_text(new_amount) || '.'
    || coalesce(
        ' Events that ' || added_file || ' had added were replaced too. If ' || file || ' lacks them, unload that file '
        || 'and add it again.', ''
    ) as message
from changed
join (select source, load_id as by_load, file from core.loads) as loads using (source, by_load)
left join added using (source, by_load)
where turn = 1
