select
    source, place, sex, subgroup, period, middle_year(period_start, period_end) as year,
    years_spanned(period, period_start, period_end) as years, indicator, method, name, rate, rate_low, rate_high,
    deaths, denominator, flag
from staging.period_rates
join reference.methods using (method)
where source = $source and place = $place and method <> 'survey'
order by period_end desc, period_start, position, subgroup, sex desc, indicator
