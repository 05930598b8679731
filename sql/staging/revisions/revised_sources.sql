-- The counts of which a source has several loads, where any two loads may meet. Only there can one revise another, or
-- add to it. Tables of other years or other places cannot, but a file of records reaches beyond its own cells.
-- grain: source and measure
-- stored: per source
-- measure: births, deaths or population
with cells as not materialized (
    select source, 'births' as measure, load_id, place, period_start, period_end from raw.births
    union all select source, 'births', load_id, place, period_start, period_end from raw.stray_births
    union all select source, 'deaths', load_id, place, period_start, period_end from raw.deaths
    union all select source, 'population', load_id, place, period_start, period_end from raw.population
),
loads as (
    select
        source, measure, load_id, year(min(period_start)) as first_year, year(max(period_end)) as last_year,
        bool_or(year(period_end) > year(period_start)) as has_run
    from cells
    where source in (select source from raw.loads group by source having count(*) > 1)
    group by source, measure, load_id
),
-- Most loads are told apart by their years alone, which spares reading their places.
meeting_in_time as (
    select distinct source, measure
    from loads as one
    join loads as other using (source, measure)
    where one.load_id < other.load_id
        and (one.has_run or other.has_run or (one.first_year <= other.last_year and other.first_year <= one.last_year))
),
spans as (
    select
        source, measure, load_id, place, year(min(period_start)) as first_year, year(max(period_end)) as last_year,
        bool_or(year(period_end) > year(period_start)) as has_run
    from cells
    join meeting_in_time using (source, measure)
    group by source, measure, load_id, place
),
meeting as (
    select source
    from spans as one
    join spans as other using (source, measure, place)
    where one.load_id < other.load_id
        and (one.has_run or other.has_run or (one.first_year <= other.last_year and other.first_year <= one.last_year))
    union all select source from raw.coverage
    union all select source from raw.stray_births
)
select source, measure from loads
where source in (select source from meeting)
group by source, measure
having min(load_id) < max(load_id)
