select
    source, place, period, period_start, middle_year(period_start, period_end) as year,
    years_spanned(period, period_start, period_end) as years, method, rate, rate_low, rate_high, deaths, denominator,
    is_pooled
from staging.comparable_rates
where place = $place and sex = $sex and subgroup = $subgroup and indicator = $indicator
order by period_end desc, period_start, source
