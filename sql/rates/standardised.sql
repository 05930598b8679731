-- Directly standardised rates: what each place's rate would be with the mix of births of one place and period, as in
-- `from rates.standardised('birthweight', 'ons', 'England and Wales', '2013')`. `rate` takes the unknown for a group,
-- and `known_rate` leaves them out. Each is null where the standard has a group in which the place has no births.
-- The limits are Fay and Feuer's.
-- parameters: by_dimension, standard_source, standard_place, standard_period
with weighted as (
    select
        *,
        per_thousand(other_share, births) as weight,
        case when category <> 'unknown' then per_thousand(
            other_births / nullif(sum(case when category <> 'unknown' then other_births end)
                over (partition by source, place, sex, period, method, indicator), 0),
            births
        ) end as known_weight
    from staging.paired_groups(by_dimension, standard_source, standard_place, standard_period, null, null, null)
    where all_births > 0 and other_all_births > 0
),
summed as (
    select
        source, place, sex, period, dimension, indicator, method, per_thousand(sum(deaths), sum(births)) as crude_rate,
        sum_or_zero(other_births > 0, weight * deaths) as rate,
        sum_or_zero(other_births > 0, weight * weight * deaths) as variance, max(weight) as heaviest,
        sum_or_zero(other_births > 0 and category <> 'unknown', known_weight * deaths) as known_rate,
        sum_or_zero(other_births > 0 and category <> 'unknown', known_weight * known_weight * deaths) as known_variance,
        max(known_weight) as known_heaviest, join_flags(count_flag(sum(deaths), sum(births)), max(flag)) as flag
    from weighted
    group by source, place, sex, period, dimension, indicator, method
    having count(*) filter (where category <> 'unknown' and other_births > 0) > 1
)
select
    source, place, sex, 'all' as subgroup, period, first_day_of(period) as period_start,
    last_day_of(period) as period_end, dimension, indicator, method, crude_rate, rate, sqrt(variance) as se,
    gamma_low(rate, variance) as rate_low, gamma_high(rate, variance, heaviest) as rate_high,
    known_rate, sqrt(known_variance) as known_se, gamma_low(known_rate, known_variance) as known_low,
    gamma_high(known_rate, known_variance, known_heaviest) as known_high,
    join_flags(case when rate is null then 'the standard has a group in which there are no births here' end, flag)
        as flag
from summed
