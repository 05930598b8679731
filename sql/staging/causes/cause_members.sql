-- The causes of each list that a cell's codes lie in, or reach into. Codes that lie in none are `unmatched`, and so are
-- cells with no codes, which have an empty text here.
-- grain: codes, list and code
-- stored: whole
-- is_inside: true where all the codes are in the cause; false where only some are
-- is_home: true for the narrowest cause that they lie in
-- is_too_coarse: true for `unmatched` where the codes reach into several of the list's causes
with used as (
    select coalesce(codes, '') as codes from staging.table_causes
    union
    select coalesce(codes, '') from staging.record_causes
),
cell_ranges as (
    select
        codes, icd10_first(piece) as first_code, icd10_last(piece) as last_code,
        sum(icd10_last(piece) - icd10_first(piece) + 1) over (partition by codes) as size
    from (select codes, unnest(string_split(codes, ',')) as piece from used where codes <> '') as pieces
),
lists as (
    select * from core.cause_lists
),
list_ranges as (
    select
        list, code, is_finest, position, icd10_first(piece) as first_code, icd10_last(piece) as last_code,
        sum(icd10_last(piece) - icd10_first(piece) + 1) over (partition by list, code) as size
    from (select *, unnest(string_split(replace(icd10, '.', ''), ',')) as piece from lists) as pieces
),
shared as (
    select
        codes, list, code, is_finest, position, listed.size,
        sum(least(cell.last_code, listed.last_code) - greatest(cell.first_code, listed.first_code) + 1) >= cell.size
            as is_inside
    from cell_ranges as cell
    join list_ranges as listed on listed.first_code <= cell.last_code and listed.last_code >= cell.first_code
    where cell.first_code <= cell.last_code
    group by codes, list, code, is_finest, position, cell.size, listed.size
    -- A subtotal's range may span codes that are in none of its parts.
    qualify bool_or(is_finest) over (partition by codes, list)
),
placed as (
    select codes, list, bool_or(is_inside) as is_placed from shared group by codes, list
)
select
    codes, list, code, is_inside,
    is_inside and row_number()
        over (partition by codes, list order by not is_inside, size, not is_finest, position desc) = 1 as is_home,
    false as is_too_coarse
from shared
union all
select codes, list, 'unmatched', true, true, is_placed is not null
from used
cross join (select distinct list from lists) as names
left join placed using (codes, list)
where not coalesce(is_placed, false)
