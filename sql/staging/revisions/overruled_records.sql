-- The periods whose individual deaths a later table contradicts. They are retired whole, with their zeros.
-- grain: source, place, period and load
-- stored: per source
-- by_load: the table's load
with later_cells as (
    select
        cell.source, cell.place, sex, period, period_start, period_end, age_from_days, cell.age_to_days, deaths,
        cell.load_id,
        bool_or(
            deaths_from <= period_start and deaths_to >= period_end and born_from is null and born_to is null
            and covered.age_to_days >= cell.age_to_days
        ) as is_covered
    from staging.standing_table_deaths as cell
    join staging.loaded_coverage as covered
        on covered.source = cell.source and covered.place = cell.place and covered.load_id < cell.load_id
            and deaths_from <= period_end and deaths_to >= period_start
    where subgroup = 'all' and cause = 'all' and birth_period = 'all' and not month_unknown and age_from_days is not null
    group by cell.source, cell.place, sex, period, period_start, period_end, age_from_days, cell.age_to_days, deaths,
        cell.load_id
),
-- Records of unknown sex or age may be in a cell or not.
counted as (
    select
        cell.source, cell.place, cell.period, cell.period_start, cell.period_end, cell.load_id, cell.deaths, is_covered,
        sum_or_zero(
            cell.sex in ('total', record.sex) and coalesce(record.age_from_days, 0) >= cell.age_from_days
                and coalesce(record.age_to_days, 365) <= cell.age_to_days,
            record.deaths
        ) as fewest,
        sum_or_zero(
            (cell.sex in ('total', record.sex) or record.sex in ('total', 'unknown'))
                and coalesce(record.age_from_days, 0) < cell.age_to_days
                and coalesce(record.age_to_days, 365) > cell.age_from_days,
            record.deaths
        ) as most
    from later_cells as cell
    left join (select * from staging.loaded_deaths where sparse and by_load is null and subgroup = 'all') as record
        on record.source = cell.source and record.place = cell.place and record.load_id < cell.load_id
            and record.period_start >= cell.period_start and record.period_end <= cell.period_end
    group by cell.source, cell.place, cell.sex, cell.period, cell.period_start, cell.period_end, cell.age_from_days,
        cell.age_to_days, cell.load_id, cell.deaths, is_covered
)
select
    source, place, period, period_start, period_end, load_id as by_load,
    max_by(fewest, fewest + deaths) as old_amount, max_by(deaths, fewest + deaths) as new_amount
from counted
where disagrees(deaths, fewest, false) or (is_covered and disagrees(most, deaths, false))
group by source, place, period, period_start, period_end, load_id
