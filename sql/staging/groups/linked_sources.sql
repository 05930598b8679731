-- The sources whose deaths have their groups from the birth record, and the dimensions. Tables are taken to be linked
-- where the source's name says so, or where one file gave both births and deaths.
-- grain: source and dimension
-- stored: per source
with one_file as (
    select source
    from (select distinct source, load_id from core.deaths where subgroup <> 'all') as dead
    left join (select distinct source, load_id, true as has_births from core.births) as born using (source, load_id)
    join core.loads using (source, load_id)
    group by source
    having regexp_matches(lower(source), '(^|[^a-z])linked') or (
        bool_and(has_births is not null and format not in ('datasus', 'tabnet')) and lower(source) not like '%unlinked%'
    )
)
select groups.source, dimension from core.groups join one_file on one_file.source = table_of(groups.source)
union
select source, dimension from core.breakdowns
where measure = 'deaths'
group by source, dimension
having bool_and(linked)
