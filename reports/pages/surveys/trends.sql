select
    source, region, indicator, annual_change_percent, se, change_low, change_high, p_value, places, points, basis,
    zero_rates, status
from models.trends
where source = $source and annual_change_percent is not null and $place is null
order by region = 'all', region, indicator
