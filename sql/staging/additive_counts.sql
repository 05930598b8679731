-- rates.counts cut into cells that never overlap within a source: the finest places, subgroups, sexes and periods that
-- add up to what the source states. Where the finer cells do not add up, the total is kept in their place.
-- grain: source, measure, place, sex, subgroup and period
-- stored: per source
-- measure: births or deaths
-- amount: the births, or the infant deaths
with measures as (
    select
        source, place, sex, subgroup, period, period_start, period_end, measure,
        case measure when 'births' then births else infant_deaths end as amount,
        early_deaths, neonatal_deaths, postneonatal_deaths
    from rates.counts
    cross join (values ('births'), ('deaths')) as two (measure)
    where case measure when 'births' then births else infant_deaths end is not null
),
-- Subgroups may overlap, so they appear only where there is no row for all.
one_subgrouping as (
    select * from measures
    qualify subgroup = 'all'
        or not bool_or(subgroup = 'all') over (partition by source, measure, place, year(period_start))
),
by_grain as (
    select
        *,
        case when is_month(period) then left(period, 4) else period end as whole_period,
        case when is_month(period) then 0 else 2 end + case when sex = 'total' then 1 else 0 end as coarseness
    from one_subgrouping
),
summed as (
    select *, sum(amount) over (partition by source, measure, place, subgroup, whole_period, coarseness) as grain_total
    from by_grain
),
adding_up as (
    select * from summed
    qualify abs(grain_total - max_by(grain_total, coarseness)
        over (partition by source, measure, place, subgroup, whole_period)) < 0.5
),
finest as (
    select * from adding_up
    qualify coarseness = min(coarseness) over (partition by source, measure, place, subgroup, whole_period)
),
years as (
    select distinct source, measure, place, subgroup, year(period_start) as in_year from finest
    where is_year(whole_period)
)
select source, measure, place, sex, subgroup, period, period_start, period_end, amount, early_deaths, neonatal_deaths,
    postneonatal_deaths
from finest
-- A run of years gives way to the single years inside it.
where is_year(whole_period) or not exists (
    select 1 from years
    where years.source = finest.source and years.measure = finest.measure and years.place = finest.place
        and years.subgroup = finest.subgroup and in_year between year(finest.period_start) and year(finest.period_end)
)
