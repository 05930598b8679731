-- rates.counts cut into cells that never overlap within a place: the finest sexes and periods that add up to what the
-- source states. Where the finer cells do not add up, the total is kept in their place. Subgroups appear only where
-- there is no row for all, and then those of one dimension.
-- grain: source, measure, place, sex, subgroup and period
-- stored: per source
-- measure: births, deaths, or both for the cells that have the two
-- whole_period: the period, or a month's year
-- amount: the births, the infant deaths, or their sum
-- is_whole: whether the source has the count for both sexes and the whole period
with measures as (
    select
        source, place, sex, subgroup, period, period_start, period_end, measure,
        case when is_month(period) then left(period, 4) else period end as whole_period,
        case when is_month(period) then 0 else 2 end + case when sex = 'total' then 1 else 0 end as coarseness,
        case measure when 'births' then births when 'deaths' then infant_deaths
            else births + infant_deaths end as amount,
        case when measure <> 'deaths' then births end as births,
        case when measure <> 'births' then infant_deaths end as infant_deaths,
        early_deaths, neonatal_deaths, postneonatal_deaths
    from rates.counts
    cross join (values ('births'), ('deaths'), ('both')) as three (measure)
    where measure = 'deaths' or births_from is null  -- Borrowed births are counted in the source that has them.
),
summed as (
    select
        *,
        sum(amount) over same_grain as grain_total, coalesce(sum(infant_deaths) over same_grain, 0) as grain_deaths
    from measures
    where amount is not null
    window same_grain as (partition by source, measure, place, subgroup, whole_period, coarseness)
),
adding_up as (
    select *, max(coarseness) over same_group = 3 as is_whole
    from summed
    window same_group as (partition by source, measure, place, subgroup, whole_period)
    qualify abs(grain_total - max_by(grain_total, coarseness) over same_group) < 0.5
        and abs(grain_deaths - max_by(grain_deaths, coarseness) over same_group) < 0.5
),
finest as (
    select * from adding_up
    qualify coarseness = min(coarseness) over (partition by source, measure, place, subgroup, whole_period)
),
groups as (
    select
        source, measure, place, whole_period, subgroup, dimension, is_unknown, band_unit, band_low, band_high,
        sum(amount) as amount, bool_and(is_whole) as is_whole
    from finest
    left join staging.subgroup_labels using (source, subgroup)
    where source in (select source from staging.subgroup_labels)
    group by source, measure, place, whole_period, subgroup, dimension, is_unknown, band_unit, band_low, band_high
),
-- "Under 1500 g" gives way to "under 2500 g".
outermost as (
    select * from groups
    where not exists (
        select 1 from groups as wider
        where wider.source = groups.source and wider.measure = groups.measure and wider.place = groups.place
            and wider.whole_period = groups.whole_period and wider.dimension = groups.dimension
            and wider.band_low is not null and wider.subgroup <> groups.subgroup and wider.amount >= groups.amount
            and (
                (wider.band_unit = 'any' and (groups.band_unit <> 'any' or wider.subgroup < groups.subgroup))
                or (wider.band_unit = groups.band_unit
                    and wider.band_low <= groups.band_low and wider.band_high >= groups.band_high
                    and wider.band_high - wider.band_low > groups.band_high - groups.band_low)
            )
    )
),
dimensions as (
    select
        *,
        round(sum(amount) over same_dimension) as dimension_total, count(*) over same_dimension as categories,
        bool_and(is_unknown) over same_dimension as only_unknown
    from outermost
    window same_dimension as (partition by source, measure, place, whole_period, dimension)
),
ranked as (
    select
        *,
        dense_rank() over (
            partition by source, measure, place, whole_period
            order by subgroup = 'all' and is_whole desc, coalesce(only_unknown, false), dimension_total desc,
                subgroup = 'all' desc, categories desc, dimension
        ) as turn
    from dimensions
),
chosen as (
    select distinct source, measure, place, whole_period, subgroup
    from finest
    where source not in (select source from staging.subgroup_labels)
    union all
    select source, measure, place, whole_period, subgroup
    from ranked
    qualify turn = 1 or (only_unknown
        and not bool_or(turn = 1 and (subgroup = 'all' or dimension = '' or subgroup like '%: %' or band_unit = 'any'))
            over (partition by source, measure, place, whole_period))
),
spans as (
    select distinct
        source, measure, place, whole_period, cast(left(whole_period, 4) as integer) as first_year,
        cast(right(whole_period, 4) as integer) - cast(left(whole_period, 4) as integer) + 1 as years
    from chosen
),
-- A run of years gives way to any shorter period that overlaps it.
clear_spans as (
    select source, measure, place, whole_period from spans where years = 1
    union all
    select source, measure, place, whole_period
    from spans
    where years > 1 and not exists (
        select 1 from spans as shorter
        where shorter.source = spans.source and shorter.measure = spans.measure and shorter.place = spans.place
            and shorter.years < spans.years and shorter.first_year < spans.first_year + spans.years
            and spans.first_year < shorter.first_year + shorter.years
    )
    window by_year as (partition by source, measure, place, years order by first_year)
    qualify clear_of_neighbours(first_year, years, min(first_year) over by_year, lag(first_year) over by_year,
        lead(first_year) over by_year)
)
select
    source, measure, place, sex, subgroup, period, period_start, period_end, whole_period, amount, is_whole,
    births, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
from finest
join chosen using (source, measure, place, whole_period, subgroup)
join clear_spans using (source, measure, place, whole_period)
