-- core.deaths, and the deaths of the parents that were summed from it.
-- grain: source, place, sex, subgroup, period, age band, birth period and cause
select * from core.deaths
union all
select * from staging.summed_records
union all
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, age_text(age_from_days, age_to_days),
    age_from_days, age_to_days, birth_period,
    case when birth_period not in ('all', 'unknown') then first_day_of(birth_period) end,
    case when birth_period not in ('all', 'unknown') then last_day_of(birth_period) end,
    cause, false, amount, flag, load_id
from staging.summed_cells
where measure = 'deaths'
