-- The counts of subgroups, by one dimension at a time. Cells that are cut by several are summed over the others, where
-- every combination has a count and no bands overlap.
-- grain: source, place, sex, period, method, dimension, variable and subgroup
-- stored: per source
-- variable: the file's own name for the dimension, of which a source may have several; null for summed cells
with terms as (
    select
        *, count(*) over same_subgroup as cuts,
        concat_ws('|', min(dimension) over same_subgroup, max(dimension) over same_subgroup,
            cast(count(*) over same_subgroup as varchar)) as crossing
    from core.groups
    window same_subgroup as (partition by source, subgroup)
),
categories as (
    select
        source, crossing, dimension,
        from_value < max(max(band_end(from_value, to_value))) over (
            partition by source, crossing, dimension order by from_value, to_value
            rows between unbounded preceding and 1 preceding
        ) as is_overlapping
    from terms
    where cuts > 1
    group by source, crossing, dimension, from_value, to_value, band_key(category, from_value, to_value)
),
full_crossings as (
    select
        source, crossing, dimension,
        round(exp(sum(ln(count(*))) over (partition by source, crossing)) / count(*)) as combinations
    from categories
    group by source, crossing, dimension
    qualify min(count(*)) over (partition by source, crossing) > 1
        and count(*) filter (where is_overlapping) = sum(count(*) filter (where is_overlapping))
            over (partition by source, crossing)
),
cells as (
    select * from staging.yearly_counts join terms using (source, subgroup)
)
select
    source, place, sex, period, method, dimension, regexp_extract(subgroup, '^([^:]*): ', 1) as variable, subgroup,
    category, from_value, to_value, births, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths,
    infant_deaths, stillbirths, perinatal_deaths, definition, neonatal_days, flag
from cells
where cuts = 1 and subgroup not like '%: %; %: %'
union all
select
    source, place, sex, period, method, dimension, null, dimension || ': ' || min(category), min(category), from_value,
    to_value, sum_if_all(true, births, combinations), sum_if_all(true, early_deaths, combinations),
    sum_if_all(true, late_deaths, combinations), sum_if_all(true, neonatal_deaths, combinations),
    sum_if_all(true, postneonatal_deaths, combinations), sum_if_all(true, infant_deaths, combinations),
    sum_if_all(true, stillbirths, combinations), sum_if_all(true, perinatal_deaths, combinations), max(definition),
    max(neonatal_days), join_flags('summed from cells that are cut by other dimensions too', max(flag))
from cells
join full_crossings using (source, crossing, dimension)
group by
    source, place, sex, period, method, dimension, crossing, combinations, from_value, to_value,
    band_key(category, from_value, to_value)
qualify row_number() over (
    partition by source, place, sex, period, method, dimension, lower(min(category)) order by combinations, crossing
) = 1
