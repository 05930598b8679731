-- Each period of a register against the log-quadratic model's range of shapes. The bar for chance rises with the number
-- of periods, so that a long clean series is accused no more often than a short one.
-- grain: source, place and period
-- early_age: week or month: the early age that is judged
-- early_share: its share of the infant deaths
-- early_rate: its rate
-- expected_rate: the rate that later mortality implies
-- expected_low: its lower 95% limit
-- expected_high: its upper limit
-- severity: warning under the share of any population, note under that of one in 40; otherwise null
with shares as (
    select
        source, place, period, period_start, period_end, imr, births, low_share, lowest_share, p_value,
        case when enmr is null then 'month' else 'week' end as early_age, coalesce(enmr, nmr) as early_rate,
        coalesce(enmr, nmr) / imr as early_share, likely_deaths(sample_size, imr, size, 1000) as infant_deaths,
        case when enmr is null then expected_nmr else expected_enmr end as expected_rate,
        case when enmr is null then expected_nmr_low else expected_enmr_low end as expected_low,
        case when enmr is null then expected_nmr_high else expected_enmr_high end as expected_high,
        expected_u5mr > case model when 'A' then 150 else 330 end as is_extrapolated,
        count(*) over (partition by source, place) as tries
    from staging.log_quadratic_inputs
    join staging.log_quadratic_fits using (source, place, sex, period)
    where sex = 'total' and is_register and low_share is not null and imr * size >= 20000
)
select
    source, place, period, period_start, period_end, imr, births, early_age, early_share, early_rate, low_share,
    lowest_share, expected_rate, expected_low, expected_high,
    case
        when share_z(early_share, lowest_share, infant_deaths) < -sqrt(9 + 2 * ln(tries)) and not is_extrapolated
            then 'warning'
        when coalesce(p_value < 0.025 / tries, share_z(early_share, low_share, infant_deaths) < -beyond_chance(tries))
            then 'note'
    end as severity
from shares
