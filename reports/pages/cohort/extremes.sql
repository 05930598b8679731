select indicator, method, highest_month, highest_percent, lowest_month, lowest_percent, is_clear
from staging.seasonal_extremes
where source = $source and place = $place and sex = $sex and subgroup = $subgroup
order by method, indicator
