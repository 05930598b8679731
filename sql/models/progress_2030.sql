-- Progress toward the targets of Sustainable Development Goal 3.2 for 2030: neonatal mortality of at most 12, and
-- under-five mortality of at most 25. There is no infant target. As UN IGME does, the pace is taken from two rates: the
-- latest, and the one nearest 2010 that is at least five years older.
-- grain: source, place and indicator
-- period: the period of the latest rate
-- target: the highest rate that meets the goal
-- first_year: the middle year of the earlier rate
-- last_year: the middle year of the latest
-- first_rate: the earlier rate
-- rate: the latest rate
-- annual_reduction_percent: 100 times the fall of ln(rate) in a year; negative for a rise
-- required_reduction_percent: the same pace, as it must be from last_year to reach the target; null once it is met
-- projected_rate: the rate in 2030 if the pace holds
-- projected_low: its lower 95% limit, for chance in the two counts alone; null where there are only rates
-- projected_high: its upper limit
-- status: met, on track, off track or missed; or why it cannot be told: too short, too thin or too old
with aimed as (
    select *, cast(case indicator when 'nmr' then 12 else 25 end as double) as target
    from staging.place_series
    where indicator in ('nmr', 'u5mr')
),
latest as (
    select * from aimed qualify row_number() over (partition by source, place, indicator order by time desc, rate) = 1
),
paired as (
    select latest.*, earlier.time as first_time, earlier.rate as first_rate, earlier.deaths as first_deaths
    from latest
    left join aimed as earlier
        on earlier.source = latest.source and earlier.place = latest.place and earlier.indicator = latest.indicator
            and earlier.time <= latest.time - 5
    qualify row_number() over (
        partition by latest.source, latest.place, latest.indicator
        order by abs(earlier.time - 2010.5), earlier.time, earlier.rate
    ) = 1
),
paced as (
    select
        *, case when time between 2010 and 2030.25 then 2030.5 - time end as years_left,
        case when least(rate, first_rate) > 0 and coalesce(least(deaths, first_deaths) >= 20, true)
            then ln(first_rate / rate) / (time - first_time) end as pace,
        -- A few deaths show the target to be met only if their upper limit does.
        case when deaths < 20 then per_thousand(poisson_high(deaths), denominator) <= target
            else rate <= target and rate > 0 end as is_met
    from paired
),
projected as (
    select
        *, rate * exp(-pace * years_left) as projected_rate,
        exp(1.96 * sqrt(power(1 + years_left / (time - first_time), 2) / nullif(deaths, 0)
            + power(years_left / (time - first_time), 2) / nullif(first_deaths, 0))) as margin
    from paced
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, period_start, period_end, indicator, method, target,
    cast(floor(first_time) as integer) as first_year, cast(floor(time) as integer) as last_year, first_rate, rate,
    100 * pace as annual_reduction_percent,
    case when rate > target and coalesce(deaths >= 20, true)
        then 100 * ln(rate / target) / years_left end as required_reduction_percent,
    projected_rate, projected_rate / margin as projected_low, projected_rate * margin as projected_high,
    case
        when is_met then 'met'
        when time < 2010 then 'too old: the series ends before 2010'
        when deaths < 20 or rate = 0 then 'too thin: fewer than 20 deaths in the latest period'
        when years_left is null then 'missed'
        when first_time is null then 'too short: no rate five years or more before the latest'
        when pace is null then 'too thin: fewer than 20 deaths in the earlier period'
        when projected_rate <= target then 'on track'
        else 'off track'
    end as status,
    case
        when is_met and projected_rate > target then 'rising: at this pace it would pass the target by 2030'
        when is_met and per_thousand(poisson_high(deaths), denominator) > target
            then 'chance could put the latest rate on either side of the target'
        when not is_met and target between projected_rate / margin and projected_rate * margin
            then 'chance could put the projection on either side of the target'
    end as flag
from projected
