-- The periods. Two surveys' windows can share a label, so join on the key.
-- grain: period
-- period_key: the first and last months, as in 201501201512
-- period_type: month, year or run of years
-- year: the year in which the period starts
-- month: the month, for a period of one month
with periods as (
    select period, period_start, period_end from rates.counts
    union
    select period, period_start, period_end from staging.other_period_rates
    union
    select period, period_start, period_end from rates.published
    union
    select period, first_day_of(period), last_day_of(period)
    from (
        select period from staging.group_counts
        union select period from staging.cause_cells
        union select period from staging.stillbirth_counts
    ) as broken_down
)
select
    period_key(period_start, period_end) as period_key, period, period_start, period_end,
    case when is_month(period) then 'month' when is_year(period) then 'year' else 'run of years' end as period_type,
    cast(year(period_start) as integer) as year,
    case when is_month(period) then cast(month(period_start) as integer) end as month
from periods
