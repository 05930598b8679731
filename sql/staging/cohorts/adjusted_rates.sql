-- Adjusted rates side by side, for the months whose own births and those of the twelve months before are known.
-- grain: source, place, sex, subgroup and period
-- stored: per year, with the year before
-- early_rate: the early neonatal rate
-- neonatal_rate: the neonatal rate
-- postneonatal_rate: the postneonatal rate
-- infant_rate: the infant rate
with months as (
    select source, series, period_start, period_end
    from staging.series_counts
    where is_month(period) and months_add_up and births is not null
    qualify infant_deaths is not null and month_code(period_start)
        = month_code(lag(period_start, 12) over (partition by series, source order by period_start)) + 12
),
shares as (select *, per_thousand(deaths, daily_births) as per_daily_birth from staging.cohort_shares),
summed as (
    select
        source, series, period_start, period_end, sum_where(is_early, per_daily_birth) as early,
        sum_where(is_neonatal, per_daily_birth) as neonatal, sum_where(is_postneonatal, per_daily_birth) as postneonatal,
        sum(per_daily_birth) as infant, sum_where(daily_births = 0, deaths) as without_births
    from shares
    group by source, series, period_start, period_end
),
monthly as (
    select
        source, series, period_start, days_in(period_start, period_end) as days, early, neonatal, postneonatal, infant
    from months
    left join summed using (source, series, period_start, period_end)
    where coalesce(without_births, 0) <= 1e-6
),
-- A year's rate is the mean of its months, weighted by their days.
periods as (
    select source, series, month_text(period_start) as period, days, early, neonatal, postneonatal, infant from monthly
    union all
    select
        source, series, cast(year(period_start) as varchar), cast(sum(days) as bigint), sum(early), sum(neonatal),
        sum(postneonatal), sum(infant)
    from monthly
    group by source, series, year(period_start)
    having count(*) = 12
)
select
    source, place, sex, subgroup, period, coalesce(early, 0) / days as early_rate,
    coalesce(neonatal, 0) / days as neonatal_rate, coalesce(postneonatal, 0) / days as postneonatal_rate,
    coalesce(infant, 0) / days as infant_rate
from periods
join staging.cohort_series using (source, series)
order by place
