-- The individual deaths that no later load has replaced or overruled, in the sources that have several loads.
-- grain: load and cell
select * from staging.loaded_deaths as cell
where sparse and by_load is null and not exists (
    select 1 from staging.overruled_records as overruled
    where overruled.source = cell.source and overruled.place = cell.place and overruled.by_load > cell.load_id
        and overruled.period_start <= cell.period_start and overruled.period_end >= cell.period_end
)
