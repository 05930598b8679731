-- Rates as published. Where a publisher gives rates by age band, the bands that fill an indicator are summed.
-- grain: source, place, sex, subgroup, period and indicator
with stated as (
    select source, place, sex, subgroup, period, period_start, period_end, indicator, rate, rate_low, rate_high,
        rate_step,
        join_flags(
            case when indicator = 'imr' and subgroup = 'all'
                and is_implausible(coalesce(rate_low, rate), coalesce(rate_high, rate))
                then 'implausible: an infant rate outside anything on record' end,
            flag
        ) as flag
    from core.published_rates
    where indicator is not null and rate is not null and sex <> 'unknown'
),
summed as (
    select
        source, place, sex, subgroup, period, period_start, period_end, wanted.indicator,
        sum_if_filled(true, rate, band.age_to_days - band.age_from_days,
            wanted.age_to_days - wanted.age_from_days) as rate
    from staging.rate_bands as band
    join reference.indicators as wanted
        on band.age_from_days >= wanted.age_from_days and band.age_to_days <= wanted.age_to_days
    where wanted.age_to_days <= 365
    group by source, place, sex, subgroup, period, period_start, period_end, wanted.indicator, wanted.age_from_days,
        wanted.age_to_days
    having count(*) > 1 and bool_or(band.indicator is null)
)
select * from stated
union all
select summed.*, null, null, null, 'the sum of published rates by age'
from summed
left join stated using (source, place, sex, subgroup, period, indicator)
where summed.rate is not null and stated.rate is null
