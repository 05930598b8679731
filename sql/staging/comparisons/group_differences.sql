-- Each known group's rate against that of the finest group with most births. Published rates with no births beside them
-- are set against the lowest.
-- The ratio's limits are Wilson's, with a correction for continuity, on the group's share of the two groups' deaths.
-- The difference's are Newcombe's, from the limits of the two rates.
-- grain: source, place, sex, period, dimension, category, indicator and method
-- reference: the category that it is set against
-- se: the rate's standard error
-- reference_rate: the reference's rate
-- rate_ratio: rate over reference_rate
-- ratio_low: the ratio's lower 95% limit
-- ratio_high: its upper limit
-- difference: rate less reference_rate
-- difference_low: the difference's lower 95% limit
-- difference_high: its upper limit
-- excess_deaths: the group's deaths beyond those that it would have at the reference's rate
with rated as (
    select
        *,
        row_number() over (
            partition by source, place, sex, period, dimension, indicator, method
            order by is_finest desc, denominator desc nulls last, rate, category
        ) = 1 as is_reference,
        count(*) over (partition by source, place, sex, period, dimension, indicator, method) as groups
    from rates.by_group
    where rate is not null and category <> 'unknown'
),
paired as (
    select
        *,
        max(case when is_reference then category end) over same_dimension as reference,
        max(case when is_reference then rate end) over same_dimension as reference_rate,
        max(case when is_reference then rate_low end) over same_dimension as reference_low,
        max(case when is_reference then rate_high end) over same_dimension as reference_high,
        max(case when is_reference then deaths end) over same_dimension as reference_deaths,
        max(case when is_reference then denominator end) over same_dimension as reference_births,
        max(case when is_reference then from_value end) over same_dimension as reference_from,
        max(case when is_reference then band_end(from_value, to_value) end) over same_dimension as reference_to
    from rated
    where groups > 1
    window same_dimension as (partition by source, place, sex, period, dimension, indicator, method)
),
limited as (
    select
        *, rate - reference_rate as difference, not is_reference and method <> 'published' as has_limits,
        wilson_low(deaths, deaths + reference_deaths) as share_low,
        1 - wilson_low(reference_deaths, deaths + reference_deaths) as share_high
    from paired
    where is_reference
        or not coalesce(from_value < reference_to and band_end(from_value, to_value) > reference_from, false)
)
select
    source, place, sex, subgroup, period, period_start, period_end, dimension, category, position, is_finest, reference,
    indicator, method, denominator as births, rate,
    -- Half a death more keeps a rate of zero from seeming exact.
    per_thousand(sqrt(deaths + 0.5), denominator) as se,
    reference_rate, rate / nullif(reference_rate, 0) as rate_ratio,
    case when has_limits and reference_rate > 0
        then share_low / (1 - share_low) * reference_births / denominator end as ratio_low,
    case when has_limits and reference_rate > 0
        then share_high / nullif(1 - share_high, 0) * reference_births / denominator end as ratio_high,
    difference, case when has_limits
        then difference - sqrt(power(rate - rate_low, 2) + power(reference_high - reference_rate, 2)) end
        as difference_low,
    case when has_limits
        then difference + sqrt(power(rate_high - rate, 2) + power(reference_rate - reference_low, 2)) end
        as difference_high,
    difference * denominator / 1000 as excess_deaths,
    nullif(concat_ws(
        '; ',
        case
            when reference_rate = 0 then 'no ratio: the reference has no deaths'
            when reference_deaths < 20 and not is_reference then 'unreliable: the reference has fewer than 20 deaths'
        end,
        case when method = 'published' then 'the reference is the lowest rate, as the source has no births' end, flag
    ), '') as flag
from limited
