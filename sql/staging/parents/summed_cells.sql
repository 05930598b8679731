-- The parents' births, population, stillbirths and deaths from tables. A cell is null unless every part has it, and a
-- year is left out if it has no other, or if the totals that were loaded state it.
-- grain: source, place, measure and cell
-- stored: per year
-- flag: a part's flag, such as provisional, unless it only says that the part's count is small
-- measure: births, deaths, population, stillbirths or perinatal deaths
-- cause: the cause of death; for stillbirths, their definition
with cells as (
    select
        source, place, 'deaths' as measure, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days,
        age_to_days, deaths as amount, flag, load_id
    from core.deaths
    where not sparse
    union all
    select source, place, 'births', sex, subgroup, period, month_unknown, 'all', 'all', 0, 365, births, flag, load_id
    from core.births
    union all
    select source, place, 'population', sex, subgroup, period, false, 'all', 'all', 0, 365, population, flag, load_id
    from core.population
    union all
    select
        source, place, measure, sex, subgroup, period, month_unknown, 'all', definition, 0, 365,
        case when measure = 'stillbirths' then stillbirths else perinatal_deaths end, flag, load_id
    from core.stillbirths
    cross join (values ('stillbirths'), ('perinatal deaths')) as both_counts (measure)
),
of_parts as (
    select
        *, left(period, 4) as in_year,
        -- A part that has none of these simply lacks the row.
        sex = 'unknown' or month_unknown or age_from_days is null or birth_period = 'unknown' as is_remainder
    from staging.parent_parts
    join cells using (source, place)
),
-- A file of births that covers a state has no row for a town in which nobody was born.
whole_years as (
    select of_parts.source, state, measure, in_year, count(distinct of_parts.place) as towns
    from of_parts
    join raw.coverage as covered
        on covered.source = of_parts.source and covered.load_id = of_parts.load_id and covered.region = state
    where measure = 'births' and is_town and covered.place is null
    group by of_parts.source, state, measure, in_year
),
named_years as (
    select source, state, measure, in_year, count(distinct place) as towns, true as is_whole
    from of_parts
    where measure = 'births' and is_town
    group by source, state, measure, in_year
),
states as (
    select
        source, state, is_town, country, states, measure, sex, subgroup, period, in_year, month_unknown, birth_period,
        cause, age_from_days, age_to_days, is_remainder,
        case
            when count(*) = count(amount)
                and (is_remainder or count(*) filter (where is_needed) = max(needed) or count(*) = max(towns))
                then sum(amount)
        end as amount,
        max(load_id) as load_id, max(case when flag not like 'unreliable%' then flag end) as flag
    from of_parts
    left join (select * from whole_years join named_years using (source, state, measure, in_year, towns)) as whole
        using (source, state, measure, in_year)
    group by
        source, state, is_town, country, states, measure, sex, subgroup, period, in_year, month_unknown, birth_period,
        cause, age_from_days, age_to_days, is_remainder
),
summed as (
    select
        totals_of(source) as source, state as place, measure, sex, subgroup, period, in_year, month_unknown,
        birth_period, cause, age_from_days, age_to_days, is_remainder, amount, flag, load_id
    from states
    where is_town
    union all
    select
        totals_of(source), country, measure, sex, subgroup, period, in_year, month_unknown, birth_period, cause,
        age_from_days, age_to_days, is_remainder,
        case when count(*) = count(amount) and (is_remainder or count(*) = max(states)) then sum(amount) end,
        max(case when flag not like 'unreliable%' then flag end), max(load_id)
    from states
    where country is not null
    group by
        source, country, measure, sex, subgroup, period, in_year, month_unknown, birth_period, cause, age_from_days,
        age_to_days, is_remainder
),
judged as (
    select
        *, bool_or(amount is not null and not is_remainder) over (partition by source, place, measure, in_year) as has_count
    from summed
),
stated as (
    select distinct source, place, measure, left(period, 4) as in_year, true as is_stated
    from cells
    where source <> table_of(source)
)
select
    source, place, measure, sex, subgroup, period, first_day_of(period) as period_start,
    last_day_of(period) as period_end, month_unknown, birth_period, cause, age_from_days, age_to_days, amount, flag,
    load_id
from judged
left join stated using (source, place, measure, in_year)
where is_stated is null and has_count
