-- The counts that an added load cannot be summed with: the two are split in different ways, or one is a table and the
-- other individual deaths.
-- grain: load and cell
with kinds as (
    select source, place, year(period_start) as in_year, sparse, load_id, adds, min(period_start) as first_day,
        max(period_end) as final_day, max(deaths) as deaths
    from staging.loaded_deaths
    join core.loads using (source, load_id)
    where by_load is null
    group by source, place, year(period_start), sparse, load_id, adds
)
select source, place, measure, period, by_load, old_amount, new_amount from staging.cell_fates where fate = 'lost'
union all
select source, place, 'deaths', cast(in_year as varchar), added.load_id, earlier.deaths, null
from kinds as added
join kinds as earlier using (source, place, in_year)
where added.adds and earlier.load_id < added.load_id and earlier.sparse <> added.sparse
    and earlier.first_day <= added.final_day and earlier.final_day >= added.first_day
