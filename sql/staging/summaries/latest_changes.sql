-- Each series' latest rate, or that of `only_period`, against earlier ones of the same method and length.
-- See compare.changes. A null argument narrows nothing.
-- parameters: only_place, only_period
with series as (
    select *, month_code(period_start) as first_month, month_code(period_end) as last_month
    from staging.place_rates
    where sex = 'total' and indicator in ('nmr', 'imr', 'u5mr') and place = coalesce(only_place, place)
),
latest as (
    select * from series
    qualify row_number() over (
        partition by source, place, indicator
        order by period is distinct from only_period, last_month desc, first_month desc
    ) = 1
),
pairs as (
    select
        source, place, indicator, method, latest.period, latest.period_start, latest.period_end, latest.rate,
        latest.deaths, earlier.period as earlier_period, earlier.rate as earlier_rate, earlier.deaths as earlier_deaths,
        case
            when latest.last_month - earlier.last_month between 114 and 126 then 'ten years before'
            when latest.last_month - earlier.last_month between 354 and 366 then 'thirty years before'
            when latest.first_month - earlier.last_month <= 2 then 'the period before'
        end as against,
        gap_z(
            latest.rate, latest.deaths, latest.denominator, latest.se,
            earlier.rate, earlier.deaths, earlier.denominator, earlier.se
        ) as z_score
    from latest
    join series as earlier using (source, place, indicator, method)
    where earlier.last_month <= latest.first_month
        and abs(earlier.last_month - earlier.first_month - latest.last_month + latest.first_month) <= 2
),
judged as (
    select
        *,
        count(*) over same_series >= 5 and max(coalesce(z_score, 0)) over same_series < -1.959964 as is_lowest,
        min(left(earlier_period, 4)) over same_series as first_year
    from pairs
    window same_series as (partition by source, place, indicator)
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, period_start, period_end, indicator, method, rate, deaths,
    against, earlier_period, earlier_rate, earlier_deaths, 100 * (rate / nullif(earlier_rate, 0) - 1) as change_percent,
    z_score, direction_of(z_score) as direction, is_lowest, cast(first_year as integer) as first_year
from judged
where against is not null
qualify row_number() over (partition by source, place, indicator, against order by earlier_period desc, earlier_rate) = 1
