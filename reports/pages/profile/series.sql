select
    source, place, period, middle_year(period_start, period_end) as year,
    years_spanned(period, period_start, period_end) as years, indicator, method, rate, rate_low, rate_high, deaths,
    denominator, flag
from staging.place_rates
where list_contains($places, place) and sex = 'total' and indicator in ('nmr', 'imr', 'u5mr')
order by period_end desc, period_start desc, source, indicator
