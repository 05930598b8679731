-- The cells of staging.group_cells, each with the group that births, deaths and stillbirths have in common: its own
-- category, or the narrowest band that no side's bands cross. A cell that is no part of one has none.
-- The parts of a side are its narrowest bands that leave nothing out: `<2500` gives way to the bands that fill it, and
-- `<1500` gives way to a `<2500` that is not filled.
-- grain: cell
-- common_key: the common group's key
-- common_from: the first value of its band
-- common_to: the end of its band, as band_end gives it
with every_cell as (
    select * from staging.group_cells
),
-- Where no two bands of a source's year overlap, as is usual, each is a common group as it stands.
layouts as (
    select
        source, period, dimension, count(from_value) > 0 as has_bands,
        coalesce(bool_or(from_value < earlier_end), false) as has_overlaps
    from (
        select
            *,
            max(to_value) over (
                partition by source, period, dimension order by from_value, to_value
                rows between unbounded preceding and 1 preceding
            ) as earlier_end
        from (select distinct source, period, dimension, from_value, to_value from every_cell) as bands
    ) as in_turn
    group by source, period, dimension
),
cells as (
    select
        *,
        coalesce(min(to_value) over (
            partition by source, place, sex, period, method, dimension, side
            order by from_value desc, to_value, group_key
            rows between unbounded preceding and 1 preceding
        ) <= to_value, false) as holds_others
    from every_cell
    join layouts using (source, period, dimension)
    where has_overlaps and from_value is not null
),
filled as (
    select source, place, sex, period, method, dimension, side, wide.group_key, true as is_filled
    from cells as wide
    join cells as narrow using (source, place, sex, period, method, dimension, side)
    where wide.holds_others and not narrow.holds_others
        and narrow.from_value >= wide.from_value and narrow.to_value <= wide.to_value
    group by source, place, sex, period, method, dimension, side, wide.group_key, wide.from_value, wide.to_value
    having sum(narrow.to_value - narrow.from_value) = wide.to_value - wide.from_value
),
parted as (
    select
        *,
        is_filled is null and from_value >= coalesce(max(case when is_filled is null then to_value end) over (
            partition by source, place, sex, period, method, dimension, side
            order by from_value, to_value desc, group_key rows between unbounded preceding and 1 preceding
        ), 0) as is_part
    from cells
    left join filled using (source, place, sex, period, method, dimension, side, group_key)
),
started as (
    select
        *,
        case when is_part and from_value >= coalesce(max(case when is_part then to_value end) over in_turn, 0)
            then from_value end as starts_at
    from parted
    window in_turn as (
        partition by source, place, sex, period, method, dimension order by from_value, to_value desc, side, group_key
        rows between unbounded preceding and 1 preceding
    )
),
placed as (
    select
        *,
        case when is_part
            then max(starts_at)
                over (partition by source, place, sex, period, method, dimension order by from_value) end
            as common_from
    from started
),
ended as (
    select
        *,
        case when common_from is not null
            then max(to_value) over (partition by source, place, sex, period, method, dimension, common_from) end
            as common_to
    from placed
)
select
    source, place, sex, period, method, dimension, side, group_key, subgroup, category, from_value, to_value,
    from_records, births, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, stillbirths,
    perinatal_deaths, definition, neonatal_days, flag,
    case when is_part then band_key(category, common_from, common_to) end as common_key, common_from, common_to
from ended
union all
select
    source, place, sex, period, method, dimension, side, group_key, subgroup, category, from_value, to_value,
    from_records, births, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, stillbirths,
    perinatal_deaths, definition, neonatal_days, flag,
    case when from_value is not null or group_key = 'unknown' or (is_main and not has_bands) then group_key end,
    from_value, to_value
from every_cell
join layouts using (source, period, dimension)
where not has_overlaps or from_value is null
