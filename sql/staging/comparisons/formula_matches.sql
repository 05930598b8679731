-- Each published rate against every formula, on the source's own counts or, where it has none, on another source's.
-- A formula matches if it gives the printed digit, give or take 0.1% for the rounding of the counts.
-- grain: source, place, sex, subgroup, period, indicator and method
-- published_rate: the rate as published
-- conventional_rate: the conventional rate from the same counts
-- counts_source: the source of the counts
-- miss: the gap between the two rates; zero where the formula gives the printed digit
-- rounding: half the published rate's last digit
-- is_match: whether the formula reproduces the rate
-- is_estimate: true for a rate with no counts of its own that has an interval, or is the World Bank's: a model's
-- chance: how often a rate that was not made by this formula from these counts would match it
with tried as (
    select
        published.source, place, sex, subgroup, period, published.period_start, published.period_end, indicator,
        published.rate as published_rate, computed.source as counts_source, method, computed.rate, deaths, denominator,
        position, abs(computed.rate - published.rate) as gap, coalesce(rate_step, 0) / 2 + 1e-9 as rounding,
        published.rate_low is not null
            or published.source in (select source from core.loads where format = 'worldbank') as looks_modelled,
        max(case when method = 'conventional' then computed.rate end) over (
            partition by published.source, computed.source, place, sex, subgroup, period, indicator
        ) as conventional_rate
    from rates.published
    join staging.period_rates as computed using (place, sex, subgroup, period, indicator)
    join reference.methods using (method)
    where computed.deaths is not null
    qualify counts_source = published.source or not bool_or(counts_source = published.source)
        over (partition by published.source, place, sex, subgroup, period, indicator)
),
sized as (
    select
        *, case when gap <= rounding then rounding else rounding + 0.001 * published_rate end as leeway,
        abs(rate - conventional_rate) as distance, counts_source = source as is_own
    from tried
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, published_rate, counts_source, method,
    position, rate, deaths, denominator, conventional_rate, rounding,
    case when gap <= rounding then 0 else gap end as miss, gap <= leeway as is_match,
    looks_modelled and not is_own as is_estimate,
    least(1, greatest(
        -- Provisional counts put a rate about 1.5% from the final ones; an estimate may follow a register more closely.
        case when method = 'conventional' or distance is null or not is_own
            then 0.8 * leeway / greatest(1e-9, rate * case when is_own then 0.015 else 0.005 end) else 0 end,
        -- The most that normal scatter about the conventional rate, of any spread, puts so far from it.
        case when method <> 'conventional' and distance is not null
            then 0.484 * leeway / greatest(1e-12, distance - leeway) else 0 end
    )) as chance
from sized
