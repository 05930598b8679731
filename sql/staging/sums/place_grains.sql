-- How to cut rates.counts into cells that never overlap within a place: the finest sexes and periods that add up to
-- what the source states, with their sums. Where the finer cells do not add up, the total is kept in their place.
-- Subgroups appear only where there is no row for all, and then those of one dimension.
-- grain: source, measure, place, subgroup and whole period
-- stored: per year
-- cells: how many cells there are at that coarseness
-- is_whole: whether the source has the count for both sexes and the whole period
with grains as (
    select
        source, measure, place, subgroup, whole_period, coarseness, count(*) as cells, sum(amount) as amount,
        sum(births) as births,
        case when count(early_deaths) = count(*) then sum(early_deaths) end as early_deaths,
        case when count(neonatal_deaths) = count(*) then sum(neonatal_deaths) end as neonatal_deaths,
        case when count(postneonatal_deaths) = count(*) then sum(postneonatal_deaths) end as postneonatal_deaths,
        sum(infant_deaths) as infant_deaths
    from staging.measured_counts as counts
    where counts.amount is not null
    group by source, measure, place, subgroup, whole_period, coarseness
),
cuts as (
    select
        source, measure, place, subgroup, whole_period, max(grains.coarseness) = 3 as is_whole,
        case
            when adds_up_at(0, grains.coarseness, amount, infant_deaths) then 0
            when adds_up_at(1, grains.coarseness, amount, infant_deaths) then 1
            when adds_up_at(2, grains.coarseness, amount, infant_deaths) then 2
            else 3
        end as coarseness
    from grains
    group by source, measure, place, subgroup, whole_period
),
finest as (select * from grains join cuts using (source, measure, place, subgroup, whole_period, coarseness)),
groups as (
    select
        source, measure, place, whole_period, subgroup, dimension, is_unknown, band_unit, band_low, band_high, amount,
        is_whole
    from finest
    left join staging.subgroup_labels using (source, subgroup)
    where source in (select source from staging.subgroup_labels)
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
set_aside as (
    select source, measure, place, whole_period, subgroup from groups
    except
    select source, measure, place, whole_period, subgroup
    from ranked
    qualify turn = 1 or (only_unknown
        and not bool_or(turn = 1 and (subgroup = 'all' or dimension = '' or subgroup like '%: %' or band_unit = 'any'))
            over (partition by source, measure, place, whole_period))
),
chosen as (
    select finest.* from finest
    left join set_aside using (source, measure, place, whole_period, subgroup)
    where set_aside.source is null
),
spans as (
    select distinct
        source, measure, place, whole_period, cast(left(whole_period, 4) as integer) as first_year,
        cast(right(whole_period, 4) as integer) - cast(left(whole_period, 4) as integer) + 1 as years
    from chosen
    where source in (select source from cuts where not is_year(whole_period))
),
-- A run of years gives way to any shorter period that overlaps it.
clear_runs as (
    select source, measure, place, whole_period, true as is_clear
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
    source, measure, place, subgroup, whole_period, coarseness, cells, amount, is_whole,
    births, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
from chosen
left join clear_runs using (source, measure, place, whole_period)
where left(whole_period, 4) = right(whole_period, 4) or is_clear
