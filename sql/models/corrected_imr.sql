-- The infant rate with a panel's expected rates in place of the registered early ones.
-- A panel that was found in the source, and that nobody has vouched for, corrects only a suspect first week.
-- grain: panel, source, place, sex, subgroup and period
-- registered_imr: the infant rate as registered
-- corrected_imr: the rate with every band replaced, so that excesses are netted against shortfalls, as in the paper
-- net_missing_deaths: the deaths that this adds
-- first_week_shortfall: the first week's expected less registered rate, over the bands where that is positive
-- first_week_missing_deaths: the same as deaths
-- first_week_corrected_imr: the registered rate plus that shortfall alone
with summed as (
    select
        panel, source, place, sex, subgroup, period, period_start, period_end, anchor, imr, births,
        sum_or_zero(true, expected_rate - registered_rate) as net,
        sum(case when expected_rate < registered_rate then 0 else expected_rate - registered_rate end)
            filter (where age_to_days <= 7) as first_week,
        max(flag) as flag
    from models.underregistration
    group by panel, source, place, sex, subgroup, period, period_start, period_end, anchor, imr, births
    having bool_or(not is_found or (is_suspect and age_to_days <= 7))
)
select
    panel, source, place, sex, subgroup, period, period_start, period_end, anchor,
    imr as registered_imr, imr + net as corrected_imr, net * births / 1000 as net_missing_deaths,
    first_week as first_week_shortfall, first_week * births / 1000 as first_week_missing_deaths,
    imr + first_week as first_week_corrected_imr, flag
from summed
