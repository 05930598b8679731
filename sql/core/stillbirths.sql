-- Stillbirths and perinatal deaths as loaded. Totals stand beside their parts.
-- grain: source, place, sex, subgroup, period and definition
-- stored: per source
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, definition, stillbirths,
    perinatal_deaths, flag, load_id
from raw.stillbirths
qualify load_id = max(load_id) over (partition by source, place, sex, subgroup, period, month_unknown, definition)
