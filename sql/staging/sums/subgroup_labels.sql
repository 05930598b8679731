-- What each subgroup's label says of it: the dimensions that it is cut by, and its band if it is a range of numbers.
-- grain: source and subgroup
-- stored: per source
-- dimension: the names before its colons, or a subject that its words show; empty where there is neither
-- is_unknown: true for a bare "unknown" or "other", which completes whichever dimension is used
-- band_unit: the unit of its band, where it has one
-- band_low: the band's least value
-- band_high: the band's greatest value
with labels as (
    select distinct source, subgroup, replace(lower(subgroup), ',', '') as label from rates.counts where subgroup <> 'all'
),
worded as (
    select
        *,
        case
            when label like '%: %' then regexp_replace(label, ': [^;]*', '', 'g')
            when label like '%;%' then ''
            when regexp_matches(label, 'urban|rural') then 'residence'
            when regexp_matches(label, 'educat|school|primary|secondary|tertiary') then 'education'
            when regexp_matches(label, 'married|marriage|wedlock') then 'marital status'
            when regexp_matches(label, 'singleton|twin|triplet|multiple') then 'plurality'
            when regexp_matches(label, 'weight|[0-9+] ?(g|kg|grams?)( |$)') then 'birthweight'
            when regexp_matches(label, 'week|preterm|gestation') then 'gestation'
            when regexp_matches(label, '(mother|maternal|age).*[0-9]') then 'mother''s age'
            else ''
        end as subject,
        case when label not like '%;%' then regexp_replace(label, '^.*: ', '') end as category
    from labels
),
numbered as (
    select
        *,
        try_cast(regexp_extract(category, '([0-9][0-9.]*)', 1) as double) as first_number,
        try_cast(regexp_extract(category, '[0-9] ?(-|–|to) ?([0-9][0-9.]*)', 2) as double) as second_number,
        regexp_matches(category, '(under|less than|below|<) ?[0-9]|[0-9] ?[a-z]* (or|and) (less|under)') as is_under,
        regexp_matches(category, '(over|more than|>|>=|≥) ?[0-9]|[0-9] ?[a-z]*([+]| (or|and) (more|over|above))')
            as is_over,
        regexp_matches(category, '^(total$|all )') and category not like 'all other%' as is_total,
        regexp_matches(category, '[0-9].*(under|less than|below|<) ?[0-9]') as is_worded_range
    from worded
)
select
    source, subgroup,
    -- One word alone does not make a dimension: "Rural" beside "Capital" is part of the same one.
    case when label like '%: %' or count(*) over (partition by source, subject) > 1 then subject else '' end
        as dimension,
    regexp_matches(label, '^(unknown|not stated|not known|unspecified|missing|others?)$') as is_unknown,
    case when is_total then 'any' else regexp_extract(category, '(day|week|month|year|kg)', 1) end as band_unit,
    case when is_total then -1 when is_worded_range then null when is_under then 0
        when is_over or second_number > first_number then first_number end as band_low,
    case when is_total then 1e9 when is_worded_range then null when is_under then first_number
        when is_over then 1e8 when second_number > first_number then second_number end as band_high
from numbered
