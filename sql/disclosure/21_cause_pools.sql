-- Tables' infant deaths by cause, for both sexes, in pools that never overlap. Codes that every list groups alike are one
-- pool, and so is a subtotal with its parts, if anywhere it has deaths that are in none of them.
-- pool: its name as a subgroup of the search
-- cause: its label, if it has only one
with cells as (
    select *, is_subtotal and abs(own_deaths) <= 0.002 * deaths as is_only_rounding
    from staging.table_causes
    where sex = 'total' and subgroup = 'all' and indicator = 'imr' and not is_tangled and not is_detail
),
holders as (
    select source, cause, arg_max(other_cause, (other_size, other_cause)) as holder
    from staging.cause_nesting
    semi join (select source, cause as other_cause from cells where not is_only_rounding) using (source, other_cause)
    where is_inside
    group by all
),
label_codes as (
    select source, cause as label, min(codes) as label_codes from cells group by all
),
pooled as (
    select
        cells.*, standing_for,
        group_key('cause in a table', coalesce(standing_for, label)) as pool
    from cells
    left join holders using (source, cause)
    join label_codes on label_codes.source = cells.source and label = coalesce(holder, cells.cause)
    left join cause_kinds on cause_kinds.codes = case when cells.codes is not null then label_codes end
    where not is_only_rounding
),
labels as (
    select source, pool, case when count(distinct cause) = 1 then min(cause) end as cause from pooled group by all
)
select
    source, place, period, pool, labels.cause, standing_for as codes, sum(own_deaths) as deaths,
    bool_or(has_hidden and parent is null) or sum(own_deaths) is null as has_hidden, max(flag) as flag
from pooled
join labels using (source, pool)
group by all
