-- Earlier counts that a later load contradicts without giving them again. They are no longer in use.
-- stored: per source
with named as (
    select
        source, place, period, by_load, count(*) over same_period as cells,
        row_number() over (
            partition by source, place, period, by_load
            order by old_amount desc nulls last, measure, sex, subgroup, cause, birth_period, age_from_days, age_to_days
        ) as turn,
        concat_ws(
            ', ', measure, case when measure = 'deaths' then age_text(age_from_days, age_to_days) end,
            case sex when 'unknown' then 'sex unknown' when 'total' then null else sex end, nullif(subgroup, 'all'),
            nullif(cause, 'all'), 'born ' || nullif(birth_period, 'all'), case when month_unknown then 'month unknown' end
        ) || ' (' || coalesce(whole_text(old_amount), 'missing') || ')' as cell
    from core.replaced_cells
    where is_retired
    window same_period as (partition by source, place, period, by_load)
),
listed as (
    select
        source, place, period, by_load as load_id, max(cells) as cells,
        concat_ws(
            '; ', max(case when turn = 1 then cell end), max(case when turn = 2 then cell end),
            max(case when turn = 3 then cell end), max(case when turn = 4 then cell end)
        ) as largest
    from named
    group by source, place, period, by_load
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'note' as severity,
    'These earlier figures for ' || period || ' were retired, as they do not agree with ' || file || ': ' || largest
    || case when cells > 4 then '; and ' || whole_text(cells - 4) || ' more, in core.replaced_cells' else '' end
    || '. `firstyear unload --id ' || load_id || '` brings them back.' as message
from listed
join core.loads using (source, load_id)
