with loaded as (
    select
        source, place, period, period_start, period_end, indicator, method, definition, rate, rate_low, rate_high,
        deaths
    from rates.stillbirths
    where list_contains($places, place) and is_main and sex = 'total' and subgroup = 'all' and not is_month(period)
    qualify row_number() over (partition by source, place, period, indicator order by method) = 1
),
surveyed as (
    select
        source, place, period, period_start, period_end, 'perinatal', 'survey', '7 months', rate, rate_low,
        rate_high, null
    from survey.perinatal
    where list_contains($places, place) and dimension = 'total' and rate is not null
),
either_kind as (
    select
        *, max(period_end) over (partition by source, place) as newest,
        count(*) over (partition by source, place) as figures
    from (select * from loaded union all select * from surveyed)
)
select
    source, place, period, middle_year(period_start, period_end) as year,
    years_spanned(period, period_start, period_end) as years, indicator, method, definition, rate, rate_low, rate_high,
    deaths
from either_kind
qualify dense_rank() over (partition by place order by newest desc, figures desc, source) = 1
order by period_end desc, indicator desc
