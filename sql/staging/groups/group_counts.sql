-- Each group's births, deaths and stillbirths, side by side: the common groups, and the others that have both births
-- and deaths of their own.
-- grain: source, place, sex, period, method, dimension and group
-- stored: per source
-- to_value: as band_end gives it
-- is_finest: true for the groups that never overlap within their dimension, and leave out the least
-- births_from_records: true where the dimension holds every birth
-- deaths_from_records: true where it holds every death
with cells as (
    select * from staging.common_groups
),
members as (
    select *, true as is_stated, group_key as target_key, from_value as target_from, to_value as target_to from cells
    union all
    select *, false, common_key, common_from, common_to from cells where common_key <> group_key
),
summed as (
    select
        source, place, sex, period, method, dimension, target_key as group_key, target_from as from_value,
        target_to as to_value, coalesce(bool_or(common_key = target_key), false) as is_common,
        coalesce(min(subgroup) filter (where is_stated and side = 'deaths'), min(subgroup) filter (where is_stated))
            as subgroup,
        coalesce(min(category) filter (where is_stated and side = 'deaths'), min(category) filter (where is_stated))
            as category,
        bool_or(side = 'births') as has_births, bool_or(side = 'deaths') as has_deaths,
        bool_or(side = 'births' and from_records) as sparse_births,
        bool_or(side = 'deaths' and from_records) as sparse_deaths,
        side_sum(side = 'births', births, is_stated, is_sparse, width, whole_width) as births,
        side_sum(side = 'deaths', early_deaths, is_stated, is_sparse, width, whole_width) as early_deaths,
        side_sum(side = 'deaths', late_deaths, is_stated, is_sparse, width, whole_width) as late_deaths,
        side_sum(side = 'deaths', neonatal_deaths, is_stated, is_sparse, width, whole_width) as neonatal_deaths,
        side_sum(side = 'deaths', postneonatal_deaths, is_stated, is_sparse, width, whole_width) as postneonatal_deaths,
        side_sum(side = 'deaths', infant_deaths, is_stated, is_sparse, width, whole_width) as infant_deaths,
        side_sum(side = 'stillbirths', stillbirths, is_stated, is_sparse, width, whole_width) as stillbirths,
        side_sum(side = 'stillbirths', perinatal_deaths, is_stated, is_sparse, width, whole_width) as perinatal_deaths,
        max(definition) as definition, max(neonatal_days) as neonatal_days,
        coalesce(max(flag) filter (where side = 'deaths' and is_stated), max(flag) filter (where side <> 'births'))
            as deaths_flag,
        max(flag) filter (where side = 'births') as births_flag
    from (
        select *, from_records and not is_stated as is_sparse, to_value - from_value as width,
            target_to - target_from as whole_width
        from members
    ) as measured
    group by source, place, sex, period, method, dimension, target_key, target_from, target_to
),
-- Births and deaths may spell a category in different ways. It then has no row on one side, and yet is not zero.
vocabulary as (
    select
        source, dimension, group_key, bool_or(has_births) as ever_births,
        bool_or(has_deaths) or bool_and(bool_or(has_births)) over (partition by source, dimension) as deaths_can_be_zero
    from summed
    where from_value is null and group_key <> 'unknown'
    group by source, dimension, group_key
),
dimensions as (
    select
        source, place, sex, period, method, dimension, bool_or(has_births) as has_any_births,
        bool_or(sparse_births) as births_from_records, bool_or(sparse_deaths) as deaths_from_records,
        max(neonatal_days) as neonatal_days, count(early_deaths) > 0 as has_early, count(late_deaths) > 0 as has_late,
        count(neonatal_deaths) > 0 as has_neonatal, count(postneonatal_deaths) > 0 as has_postneonatal,
        count(infant_deaths) > 0 as has_infant,
        sum(births) filter (where is_common and from_value is null) as listed_births,
        sum(infant_deaths) filter (where is_common and from_value is null) as listed_deaths
    from summed
    group by source, place, sex, period, method, dimension
),
totals as (
    select source, place, sex, period, method, births as all_births, infant_deaths as all_deaths
    from staging.yearly_counts
    where subgroup = 'all'
),
judged as (
    select
        *, coalesce(listed_births > 1.01 * all_births + 1 or listed_deaths > 1.01 * all_deaths + 1, false)
            as is_overfull
    from dimensions
    left join totals using (source, place, sex, period, method)
),
wanted as (
    select
        summed.*, births_from_records, deaths_from_records, judged.neonatal_days as days_neonatal, has_early, has_late,
        has_neonatal, has_postneonatal, has_infant, is_overfull,
        coalesce(category, band_text(from_value, to_value, unit)) as shown_category,
        births_from_records and is_common and not has_births and coalesce(ever_births, true) as none_born,
        deaths_from_records and is_common and not has_deaths and coalesce(deaths_can_be_zero, true) as none_died
    from summed
    join judged using (source, place, sex, period, method, dimension)
    left join vocabulary using (source, dimension, group_key)
    left join reference.banded_dimensions using (dimension)
    where group_key is not null
        and (is_common or not has_any_births or (has_births and (has_deaths or definition is not null)))
)
select
    source, place, sex, coalesce(subgroup, dimension || ': ' || shown_category) as subgroup, period, method, dimension,
    group_key, shown_category as category, from_value, to_value, is_common and not is_overfull as is_finest,
    case when none_born then 0 else births end as births,
    case when none_died and has_early then 0 else early_deaths end as early_deaths,
    case when none_died and has_late then 0 else late_deaths end as late_deaths,
    case when none_died and has_neonatal then 0 else neonatal_deaths end as neonatal_deaths,
    case when none_died and has_postneonatal then 0 else postneonatal_deaths end as postneonatal_deaths,
    case when none_died and has_infant then 0 else infant_deaths end as infant_deaths,
    stillbirths, perinatal_deaths, definition, days_neonatal as neonatal_days, births_from_records, deaths_from_records,
    nullif(concat_ws(
        '; ', case when is_overfull then 'the groups overlap: together they exceed their total' end, deaths_flag,
        case when not coalesce(contains(deaths_flag, births_flag), false) then births_flag end
    ), '') as flag
from wanted
