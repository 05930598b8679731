-- Deaths and rates in the finest age bands that do not overlap, for years and runs of years.
-- Published rates stand in where a source has no counts by age. Individual records need 20 deaths to appear.
-- grain: source, place, sex, subgroup, period and age band
-- stored: per year
-- age: the band in words
-- rate: deaths in the band per 1,000 live births
-- cumulative_deaths: deaths from birth to the band's end; null after a missing band
-- cumulative_rate: the same per 1,000 live births
with recorded as (
    select source, place, sex, subgroup, left(period, 4) as period, age_from_days, age_to_days, sum(deaths) as deaths
    from staging.record_cells
    where age_from_days is not null
    group by source, place, sex, subgroup, left(period, 4), age_from_days, age_to_days
),
-- An age at which nobody died has no record: fill the gaps between a source's bands.
edges as (
    select source, age_from_days as edge from recorded
    union select source, age_to_days from recorded
    union select source, 0 from recorded
    union select source, age_to_days from staging.record_reach
),
uncrossed_edges as (
    select *
    from edges
    where not exists (
        select 1 from (select distinct source, age_from_days, age_to_days from recorded) as band
        where band.source = edges.source and band.age_from_days < edges.edge and band.age_to_days > edges.edge
    )
),
grid as (
    select source, edge as age_from_days, lead(edge) over (partition by source order by edge) as age_to_days
    from uncrossed_edges
),
gridded as (
    select source, place, sex, subgroup, period, grid.age_from_days, sum(deaths) as deaths
    from recorded
    join grid using (source)
    where recorded.age_from_days >= grid.age_from_days and recorded.age_to_days <= grid.age_to_days
    group by source, place, sex, subgroup, period, grid.age_from_days
),
counted as (
    select source, place, sex, subgroup, period, counts.period_start, counts.period_end, age_from_days, age_to_days,
        deaths, births
    from staging.table_bands
    join rates.counts using (source, place, sex, subgroup, period)
    where birth_period = 'all' and not from_records and not is_month(period) and age_from_days is not null
        and deaths is not null
    union all
    select source, place, sex, subgroup, period, period_start, period_end, age_from_days, age_to_days,
        coalesce(deaths, 0), births
    from rates.counts
    join grid using (source)
    left join gridded using (source, place, sex, subgroup, period, age_from_days)
    where from_records and is_year(period) and age_to_days is not null
        and (infant_deaths >= 20 or (neonatal_deaths >= 20 and age_to_days <= 28))
),
either_kind as (
    select *, per_thousand(deaths, births) as rate, true as is_count from counted
    union all
    select source, place, sex, subgroup, period, period_start, period_end, age_from_days, age_to_days, null, null, rate,
        false
    from staging.rate_bands
    where not is_month(period)
),
sized as (
    select *, count(*) over (partition by source, place, sex, subgroup, period, is_count) as bands from either_kind
    where source in (select source from staging.rate_bands)
),
chosen as (
    select * from sized
    qualify rank() over (partition by source, place, sex, subgroup, period
        order by is_count and bands > 1 desc, bands desc, is_count desc) = 1
    union all
    select *, null from either_kind where source not in (select source from staging.rate_bands)
)
select
    source, place, sex, subgroup, period, period_start, period_end,
    age_text(age_from_days, age_to_days) as age, age_from_days, age_to_days, deaths, births, rate,
    case when sum(age_to_days - age_from_days) over so_far > age_to_days - 0.001
        then sum(deaths) over so_far end as cumulative_deaths,
    case when sum(age_to_days - age_from_days) over so_far > age_to_days - 0.001
        then sum(rate) over so_far end as cumulative_rate
from chosen
window so_far as (partition by place, period, sex, subgroup, source order by age_from_days)  -- Most varied first.
