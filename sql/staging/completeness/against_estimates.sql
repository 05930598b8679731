-- Each rate of a register against each other source's survey or modelled estimate for the middle of its period.
-- It is far below if under four fifths of the estimate, and under its least rate by more than chance: alone, or with
-- the two years on either side.
-- grain: source, place, indicator, period and other source
-- stored: whole
-- other_source: the source of the estimate
-- other_rate: the estimate
-- other_low: its lower limit
-- other_high: its upper limit
-- is_far_below: whether the register falls far short of it
-- is_telling: whether the register would, had it lost half of its deaths
with registered as (
    select
        series.source, series.place, series.indicator, series.period, time, rate, denominator as births,
        -- A size that is only assumed may be that of a very small country.
        coalesce(denominator, case
            when not is_assumed then greatest(likely_births, steady_size)
            when rate > 0 then likely_births / 20
        end) as size
    from staging.place_series as series
    left join (select source, place, min(size) as steady_size from staging.early_series group by source, place) as early
        on early.source = series.source and early.place = series.place
    left join staging.published_sizes as sizes
        on sizes.source = series.source and sizes.place = series.place and sizes.period = series.period
            and sex = 'total' and subgroup = 'all'
    where method <> 'survey' and series.source not in (select source from staging.modelled_sources)
),
paired as (
    select
        registered.*, other.source as other_source, is_survey, other.rate as other_rate, other.rate_low as other_low,
        other.rate_high as other_high, registered.rate * size / 1000 as deaths, least_rate * size / 1000 as least_deaths,
        other.rate * size / 1000 as other_deaths
    from registered
    join staging.outside_estimates as other on other.place = registered.place and other.indicator = registered.indicator
        and time >= 1900 + (month_code(period_start) - 1) / 12 and time < 1900 + month_code(period_end) / 12
    where other.source <> registered.source and size > 0
    -- Of a source's surveys that cover one time, the most cautious.
    qualify row_number() over (
        partition by registered.source, registered.place, registered.indicator, registered.period, other.source
        order by least_rate, other.rate
    ) = 1
),
pooled as (
    select
        *, sum(deaths) over around as near_deaths, sum(least_deaths) over around as near_least,
        sum(other_deaths) over around as near_other,
        beyond_chance(2 * count(*) over (partition by source, place, other_source)) as bar
    from paired
    window around as (
        partition by source, place, indicator, other_source order by time rows between 2 preceding and 2 following
    )
)
select
    source, place, indicator, period, time, rate, births, other_source, is_survey, other_rate, other_low, other_high,
    rate < 0.8 * other_rate and deaths < least_deaths and (
        (rate < 0.7 * other_rate and is_fewer(deaths, least_deaths, bar))
        or (near_deaths < 0.8 * near_other and is_fewer(near_deaths, near_least, bar))
    ) as is_far_below,
    is_fewer(near_other / 2, near_least, bar) as is_telling
from pooled
