-- Which formula reproduces a published rate: to its printed digit, plus 0.1% for the rounding of the counts.
-- The counts are the source's own; where it has none, those of another source for the same place and period.
-- grain: source, place, sex, subgroup, period and indicator
-- published_rate: the rate as published
-- best_method: the method that reproduces it; null where none does
-- recomputed_rate: the rate by that method
-- closest_method: the method that comes closest, whether or not it reproduces it
-- closest_rate: the rate by the closest method
-- conventional_rate: the conventional rate from the same counts
-- overstatement_percent: how far the published rate lies above the conventional one
-- counts_source: the source of the counts
with tried as (
    select
        published.source, place, sex, subgroup, period, published.period_start, published.period_end, indicator,
        published.rate as published_rate, computed.source as counts_source, method, computed.rate, position,
        abs(computed.rate - published.rate) as miss, coalesce(rate_step, 0) / 2 + 1e-9 as rounding,
        max(case when method = 'conventional' then computed.rate end) over (
            partition by published.source, computed.source, place, sex, subgroup, period, indicator
        ) as conventional_rate
    from rates.published
    join staging.period_rates as computed using (place, sex, subgroup, period, indicator)
    join reference.methods using (method)
    where computed.deaths is not null
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, published_rate,
    case when miss <= rounding + 0.001 * published_rate then method end as best_method,
    case when miss <= rounding + 0.001 * published_rate then rate end as recomputed_rate,
    method as closest_method, rate as closest_rate, conventional_rate,
    100 * (published_rate / nullif(conventional_rate, 0) - 1) as overstatement_percent, counts_source
from tried
-- Of the methods that give the printed digit, the simplest wins.
qualify row_number() over (
    partition by source, place, sex, subgroup, period, indicator
    order by counts_source <> source, case when miss <= rounding then 0 else miss end, position, counts_source
) = 1
