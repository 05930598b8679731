-- The stages of age are merged.
select distinct
    source, place, period, period_start, period_end, measure, year_of, dimension, linked, age_to_days, neonatal_days,
    case when measure = 'deaths' then false end as splits_week,
    case when measure = 'deaths' then false end as splits_month
from open_breakdowns
