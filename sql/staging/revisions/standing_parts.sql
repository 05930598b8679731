-- Which of a load's counts by group still stand. They are kept by year, so they stand or fall by year: where a later
-- load has replaced some months of one, none of it does.
-- grain: load, measure, place, year, year of birth and whether set aside
-- stored: per source
with by_dimension as (
    select source, load_id, 'births' as measure, place, period, period as birth_period, is_stray, sum(births) as amount
    from raw.births_by_group
    group by source, load_id, place, period, is_stray, dimension
    union all
    select source, load_id, 'deaths', place, period, birth_period, is_stray, sum(deaths)
    from raw.deaths_by_group
    group by source, load_id, place, period, birth_period, is_stray, dimension
),
parts as (
    select
        source, load_id, measure, place, period, birth_period, is_stray, max(amount) as amount,
        sum(max(amount)) over same_years as both_parts,
        sum(case when is_stray then 0 else max(amount) end) over same_years as covered_part
    from by_dimension
    group by source, load_id, measure, place, period, birth_period, is_stray
    window same_years as (partition by source, load_id, measure, place, period, birth_period)
),
left_standing as (
    select
        source, load_id, 'births' as measure, place, left(period, 4) as period, left(period, 4) as birth_period,
        sum(births) as standing
    from staging.loaded_births
    left join (select * from core.replaced_cells where measure = 'births') as replaced
        using (source, place, sex, subgroup, period, month_unknown, load_id)
    where subgroup = 'all' and replaced.by_load is null
    group by source, load_id, place, left(period, 4)
    union all
    select source, load_id, 'deaths', place, left(period, 4), year_of_birth(birth_period), sum(deaths)
    from staging.standing_records
    where subgroup = 'all'
    group by source, load_id, place, left(period, 4), year_of_birth(birth_period)
)
select source, load_id, measure, place, period, birth_period, is_stray
from parts
left join (select source, measure, true as is_revised from staging.revised_sources) as revised using (source, measure)
left join left_standing using (source, load_id, measure, place, period, birth_period)
where case
    when is_revised is null then not is_stray
    when is_same_count(standing, both_parts) then true
    when is_same_count(standing, covered_part) then not is_stray
    else is_same_count(standing, amount)
end
