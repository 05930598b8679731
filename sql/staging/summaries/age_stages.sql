-- A period's infant deaths by stage: first week, rest of the first month, and the rest of the year. The first two are
-- one where they cannot be told apart. A source with no births gives deaths alone.
-- grain: source, place, period and indicator
-- share: the stage's part of infant mortality, from 0 to 1
with counted as (
    select
        source, place, period, period_start, period_end, indicator, cast(null as varchar) as method,
        cast(null as double) as rate, cast(null as double) as rate_low, cast(null as double) as rate_high, deaths
    from staging.indicator_counts
    where sex = 'total' and subgroup = 'all' and births is null and not is_month(period)
),
either_kind as (
    select source, place, period, period_start, period_end, indicator, method, rate, rate_low, rate_high, deaths
    from staging.place_rates
    where sex = 'total'
    union all
    select * from counted
),
with_whole as (
    select
        *, max(case when indicator = 'imr' then coalesce(deaths, rate) end) over same_period as whole,
        count(case when indicator in ('enmr', 'lnmr') then 1 end) over same_period = 2 as has_weeks
    from either_kind
    window same_period as (partition by source, place, period_start, period_end, method)
)
select
    source, place, period, period_start, period_end, indicator, method, rate, rate_low, rate_high, deaths,
    coalesce(deaths, rate) / whole as share
from with_whole
where whole > 0 and coalesce(deaths, rate) <= whole
    and (indicator in ('nmr', 'pnmr') or has_weeks and indicator in ('enmr', 'lnmr'))
