-- The deaths from tables that no later load has replaced or retired, in the sources that have several loads.
-- grain: source, place, sex, subgroup, period, age band, birth period and cause
select
    cell.source, cell.place, cell.sex, cell.subgroup, cell.period, period_start, period_end, cell.month_unknown, age,
    cell.age_from_days, cell.age_to_days, cell.birth_period, birth_start, birth_end, cell.cause, sparse,
    case when fate = 'raised' then new_amount else deaths end as deaths, flag, cell.load_id
from (select * from staging.loaded_deaths where not sparse and by_load is null) as cell
left join (select * from staging.cell_fates where measure = 'deaths') as fates
    on fates.source = cell.source and fates.load_id = cell.load_id and fates.place = cell.place and fates.sex = cell.sex
        and fates.subgroup = cell.subgroup and fates.period = cell.period and fates.month_unknown = cell.month_unknown
        and fates.birth_period = cell.birth_period and fates.cause = cell.cause
        and coalesce(fates.age_from_days, -1) = coalesce(cell.age_from_days, -1)
        and coalesce(fates.age_to_days, -1) = coalesce(cell.age_to_days, -1)
where coalesce(fate, 'raised') = 'raised'
union all
select
    source, place, sex, subgroup, period, first_day_of(period), last_day_of(period), month_unknown,
    age_text(age_from_days, age_to_days), age_from_days, age_to_days, birth_period,
    case when birth_period not in ('all', 'unknown') then first_day_of(birth_period) end,
    case when birth_period not in ('all', 'unknown') then last_day_of(birth_period) end,
    cause, false, new_amount, null, load_id
from staging.cell_fates
where measure = 'deaths' and fate = 'summed'
