select
    source, place, period, period_start, period_end, year_of, category as code, icd_revision, 'infant' as stage,
    amount as deaths
from shown_breakdowns
where dimension = 'cause'
