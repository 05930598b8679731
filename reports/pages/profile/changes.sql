select
    source, place, period, indicator, rate, deaths, against, earlier_period, earlier_rate, earlier_deaths,
    change_percent, direction, is_lowest, first_year
from staging.latest_changes($place, $period)
where list_contains($places, place)
order by source, earlier_period desc
