-- The order of each dimension's categories: by band, by reference.category_order, by their first number, or by name.
-- grain: source, dimension and category
-- stored: per source
-- position: the order in which to show it; unknown is last
-- step: its place on the dimension's scale, where it has one. Categories that share a step cannot be ordered
with categories as (
    select source, dimension, category, min(from_value) as from_value, max(to_value) as to_value
    from (
        select source, dimension, category, from_value, to_value from staging.group_counts
        union all
        select source, dimension, category, from_value, band_end(from_value, to_value) from core.groups
    ) as either_kind
    group by source, dimension, category
),
worded as (
    select
        source, categories.dimension, category, from_value, to_value, step as worded_step,
        try_cast(regexp_extract(category, '([0-9]+)', 1) as double)
            - case when regexp_matches(lower(category), '^(<|under|less|menos)') then 0.5 else 0 end as first_number
    from categories
    left join reference.category_order as words
        on words.dimension = categories.dimension and regexp_matches(lower(category), pattern)
    qualify row_number() over (partition by source, categories.dimension, category order by line) = 1
),
stepped as (
    select
        *,
        -- Words and numbers are different scales, but for "none", which is 0 on both.
        coalesce(from_value, worded_step, case
            when coalesce(max(worded_step) over (partition by source, dimension), 0) = 0 or dimension = 'birth_order'
                then first_number
        end) as step
    from worded
)
select
    source, dimension, category, step,
    cast(row_number() over (
        partition by source, dimension
        order by category = 'unknown', step nulls last, to_value desc nulls last, first_number nulls last, category
    ) as integer) as position
from stepped
