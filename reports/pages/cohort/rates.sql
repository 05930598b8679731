select
    source, place, period, year(period_start) as year, case when is_month(period) then month(period_start) end as month,
    method, name, rate, rate_low, rate_high, deaths, flag
from rates.estimates
join reference.methods using (method)
where source = $source and place = $place and sex = $sex and subgroup = $subgroup and indicator = 'imr'
    and method in ('cohort', 'adjusted', 'conventional') and (is_year(period) or is_month(period))
order by year desc, period, method
