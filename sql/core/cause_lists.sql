-- The lists that ICD-10 codes are grouped into: the three that are built in, and the latest load of each of your own.
-- grain: list and code
-- list: nchs130, brazil_avoidable, icd_chapter, or the name of your own
-- code: what the cause is known by in its list
-- cause: its name
-- parent: the code of the subtotal that it is part of
-- is_finest: false for a subtotal
-- position: the order in which to show it
with listed as (
    select 'nchs130' as list, code, cause, parent, icd10, is_rankable, position from reference.nchs130_causes
    union all
    select 'brazil_avoidable', code, cause, parent, icd10, false, position from reference.brazil_avoidable_causes
    union all
    select 'icd_chapter', code, cause, null, icd10, false, position from reference.icd10_chapters
    union all
    select list, code, cause, parent, icd10, is_rankable, position from staging.own_cause_lists
    qualify load_id = max(load_id) over (partition by list)
)
select list, code, cause, parent, icd10, is_rankable, has_parts is null as is_finest, position
from listed
left join (select distinct list, parent as code, true as has_parts from listed) as subtotals using (list, code)
