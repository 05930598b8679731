-- rates.counts cut into cells that never overlap within a source: the finest places, subgroups, sexes and periods that
-- add up to what the source states. Where the finer cells do not add up, the total is kept in their place.
-- grain: source, measure, place, sex, subgroup and period
-- stored: per source
-- measure: births, deaths, or both for the cells that have the two
-- amount: the births, the infant deaths, or their sum
with measures as (
    select
        source, place, sex, subgroup, period, period_start, period_end, measure,
        case measure when 'births' then births when 'deaths' then infant_deaths
            else births + infant_deaths end as amount,
        births, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
    from rates.counts
    cross join (values ('births'), ('deaths'), ('both')) as three (measure)
),
-- Subgroups may overlap, so they appear only where there is no row for all.
one_subgrouping as (
    select * from measures
    where amount is not null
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
spans as (
    select distinct
        source, measure, place, subgroup, year(period_start) as first_year, year(period_end) as last_year
    from finest
)
select
    source, measure, place, sex, subgroup, period, period_start, period_end, amount,
    births, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
from finest
-- A run of years gives way to any shorter period that overlaps it, and to an earlier one as long.
where is_year(whole_period) or not exists (
    select 1 from spans
    where spans.source = finest.source and spans.measure = finest.measure and spans.place = finest.place
        and spans.subgroup = finest.subgroup
        and first_year <= year(finest.period_end) and last_year >= year(finest.period_start)
        and 10000 * (last_year - first_year) + first_year
            < 10000 * (year(finest.period_end) - year(finest.period_start)) + year(finest.period_start)
)
