-- The causes of every list, with the subtotals to add them up by.
-- grain: list and code
-- cause_key: the list and the code
-- list: nchs130, brazil_avoidable, icd_chapter, as_published, or the name of your own
-- code: what the cause is known by in its list
-- cause: its name
-- heading: the widest subtotal that holds it, or else itself
-- leading_cause: the rankable cause that it is, or is part of; null if there is none
-- position: the order in which to show it
with lists as (
    select * from core.cause_lists
),
causes as (
    select
        own.list, own.code, own.cause, coalesce(up3.cause, up2.cause, up1.cause, own.cause) as heading,
        case when own.is_rankable then own.cause when up1.is_rankable then up1.cause
            when up2.is_rankable then up2.cause when up3.is_rankable then up3.cause end as leading_cause,
        own.position
    from lists as own
    left join lists as up1 on up1.list = own.list and up1.code = own.parent
    left join lists as up2 on up2.list = own.list and up2.code = up1.parent
    left join lists as up3 on up3.list = own.list and up3.code = up2.parent
    union all
    select distinct list, 'unmatched', 'In none of the list''s causes', 'In none of the list''s causes', null, 9999
    from lists
    union all
    select 'as_published', cause, cause, cause, null, cast(row_number() over (order by cause) as integer)
    from staging.cause_cells
    where cause is not null
    group by cause
)
select list || ': ' || code as cause_key, list, code, cause, heading, leading_cause, position from causes
