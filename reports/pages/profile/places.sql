-- The places that have anything to show, and whether each holds others.
with known as (
    select place, max(region) as region from core.places
    where place = coalesce($place, place) and coalesce($source, source) in (source, replace(source, ': totals', ''))
    group by place
),
with_data as (
    select place from rates.counts
    union select place from staging.other_period_rates where subgroup = 'all' and may_headline(source, flag)
    union select place from rates.stillbirths
    union select place from rates.by_group
    union select place from rates.by_cause
    union select place from survey.indirect
),
parts as (
    select region as place, count(distinct place) as parts from core.places where region <> place group by region
)
select
    place, region, coalesce(parts, 0) as parts, source, period, indicator, method, rate, rate_low, rate_high, deaths,
    denominator, flag, verdict, coalesce(sources, 0) as sources, coalesce(periods, 0) as periods,
    is_leftover(place) as is_leftover
from known
join with_data using (place)
left join parts using (place)
left join staging.leading_rates($source, $place, $period) using (place)
order by place
