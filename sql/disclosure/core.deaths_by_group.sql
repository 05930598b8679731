select
    source, place, period, period_start, period_end, year_of, dimension, category, from_value, to_value,
    'infant' as stage, linked, amount as deaths
from shown_breakdowns
where measure = 'deaths' and dimension <> 'cause'
