-- The counts that a later load of their source has replaced, or has retired as being of another version.
-- Individual deaths stand as one row for each place and month.
-- grain: load, measure and cell
-- stored: per source
-- measure: births, deaths or population
-- load_id: the load that the count came from; the latest, where there are several
-- by_load: the load that replaced or retired it
-- old_amount: the count
-- new_amount: the count that stands in its place; null if it was retired, or is now missing
-- is_retired: true where no cell stands in its place
with new_records as (
    select source, place, load_id as by_load, period_start, period_end, sum(deaths) as deaths
    from staging.loaded_deaths
    where sparse and subgroup = 'all' and load_id in (select by_load from staging.loaded_deaths)
    group by source, place, load_id, period_start, period_end
),
old_records as (
    select
        source, place, period, period_start, period_end, month_unknown, by_load, max(load_id) as load_id,
        sum(deaths) as deaths
    from staging.loaded_deaths
    where sparse and subgroup = 'all' and by_load is not null
    group by source, place, period, period_start, period_end, month_unknown, by_load
)
select
    source, place, measure, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days,
    load_id, by_load, old_amount, new_amount, fate <> 'replaced' as is_retired
from staging.cell_fates
where fate in ('replaced', 'retired', 'lost')
union all
select
    source, place, 'deaths', sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days,
    load_id, by_load, deaths, null, true
from staging.loaded_deaths
where not sparse and by_load is not null
union all
select
    source, place, 'deaths', 'total', 'all', period, month_unknown, 'all', 'all', 0, 365, load_id, by_load,
    old_records.deaths, coalesce(new_records.deaths, 0), false
from old_records
left join new_records using (source, place, by_load, period_start, period_end)
union all
select
    cell.source, cell.place, 'deaths', 'total', 'all', cell.period, month_unknown, 'all', 'all', 0, 365, max(load_id),
    overruled.by_load, sum(deaths), null, true
from staging.loaded_deaths as cell
join staging.overruled_records as overruled
    on overruled.source = cell.source and overruled.place = cell.place and overruled.by_load > cell.load_id
        and overruled.period_start <= cell.period_start and overruled.period_end >= cell.period_end
where sparse and subgroup = 'all' and cell.by_load is null
group by cell.source, cell.place, cell.period, month_unknown, overruled.by_load
