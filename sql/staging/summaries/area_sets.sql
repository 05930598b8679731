-- For each set of places that are compared, the infant rates that show it best. They are the latest that most of its
-- places have: single years where the middle place has 20 deaths, and otherwise pooled. Rates without counts are as
-- published. A null `only_period` narrows nothing.
-- parameters: only_period
with smoothed as (
    select
        source, parent, place, area, period, period_start, period_end, rate, deaths, births,
        per_thousand(poisson_low(deaths), births) as rate_low, per_thousand(poisson_high(deaths), births) as rate_high,
        smoothed_rate, smoothed_low, smoothed_high, parent_rate, funnel_low, funnel_high, outlier, z_score,
        spread_percent
    from models.small_areas
    where indicator = 'imr' and status = 'ok'
),
plain as (
    select
        source, parent, place, place as area, period, period_start, period_end, rate, deaths, denominator, rate_low,
        rate_high, null, null, null, null, null, null, null, null, null
    from staging.place_rates as rates
    join staging.area_members using (source, place)
    where is_shown and sex = 'total' and indicator = 'imr' and not exists (
        select 1 from smoothed
        where smoothed.source = rates.source and smoothed.parent = parent and smoothed.place = rates.place
            and smoothed.period = rates.period
    )
),
areas as (
    -- Events of unknown residence are no place to map or to rank.
    select * from (select * from smoothed union all select * from plain) as either_kind
    where not is_leftover(area)
),
sets as (
    select
        source, parent, period, count(*) as places, median(deaths) as middle_deaths, max(period_end) as period_end,
        max(days_in(period_start, period_end)) as days
    from areas
    group by source, parent, period
    having count(*) >= 3
),
chosen as (
    select source, parent, period, places
    from (select *, max(places) over (partition by source, parent) as most_places from sets)
    qualify row_number() over (
        partition by source, parent
        order by period is distinct from only_period, places < 0.8 * most_places, period_end desc,
            coalesce(middle_deaths < 20, false), case when middle_deaths < 20 then -days else days end
    ) = 1
)
select
    *, coalesce(smoothed_rate, rate) as shown_rate, median(rate) over same_set as median_rate,
    rank() over (same_set order by coalesce(smoothed_rate, rate)) as rank_from_lowest
from areas
join chosen using (source, parent, period)
window same_set as (partition by source, parent)
