select
    source, place, indicator, span, first_year, last_year, annual_change_percent, change_low, change_high, basis, flag
from models.place_trends
where list_contains($places, place) and status = 'ok' and change_low is not null
order by last_year desc, source, change_low <= 0 and change_high >= 0, first_year desc, span
