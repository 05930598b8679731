-- Dellaportas's estimate of unregistered early deaths: each band's rate as a panel with complete registration
-- would have it, given the place's own rate late in infancy.
-- grain: panel, source, place, sex, subgroup, period and age band
-- stored: whole
-- panel: dellaportas, or a panel made with `firstyear panel`
-- age: the band in words
-- members: the panel's members, less the place itself
-- registered_rate: registered deaths in the band per 1,000 live births
-- expected_rate: the rate on the panel's line
-- expected_low: the lower limit of the 95% prediction interval, by which one place is judged
-- expected_high: its upper limit
-- line_low: the lower limit of the line's own 90% interval, which the paper prints as 95%
-- line_high: its upper limit
-- missing_deaths: expected less registered, times births; negative for an excess; null where there are only rates
-- missing_low: missing_deaths at expected_low
-- missing_high: missing_deaths at expected_high
-- is_short: whether the registered rate is below the prediction interval, once that is widened for the chance in the
--     place's own counts
-- shortfall_sds: expected less registered, in standard deviations of that widened prediction
with lines as (
    select * from staging.default_panel_lines
    union all
    select * from staging.own_panel_lines
),
predicted as (
    select
        *,
        mean_y + slope * (anchor_rate - mean_x) as on_the_line,
        power(residual_sd, 2) / members + power((anchor_rate - mean_x) * slope_sd, 2) as line_variance
    from lines
),
spread as (
    select
        *,
        case when on_the_line > 0 then on_the_line end as expected_rate,
        t_90 * sqrt(line_variance) as line_margin, t_95 * sqrt(line_variance + power(residual_sd, 2)) as margin,
        sqrt(
            line_variance + power(residual_sd, 2)
                + coalesce(per_thousand(abs(on_the_line) + power(slope, 2) * anchor_rate, births), 0)
        ) as full_sd
    from predicted
),
limited as (
    select *, case when expected_rate < margin then 0 else expected_rate - margin end as expected_low,
        expected_rate + margin as expected_high
    from spread
)
select
    panel, source, place, sex, subgroup, period, period_start, period_end, anchor, anchor_rate,
    age_text(age_from_days, age_to_days) as age, age_from_days, age_to_days, registered_rate, expected_rate,
    expected_low, expected_high,
    case when expected_rate < line_margin then 0 else expected_rate - line_margin end as line_low,
    expected_rate + line_margin as line_high,
    (expected_rate - registered_rate) * births / 1000 as missing_deaths,
    (expected_low - registered_rate) * births / 1000 as missing_low,
    (expected_high - registered_rate) * births / 1000 as missing_high,
    expected_rate - registered_rate > t_95 * full_sd as is_short,
    (expected_rate - registered_rate) / nullif(full_sd, 0) as shortfall_sds,
    imr, births, members, mean_x, mean_y, lowest_x, highest_x, slope, slope_sd, residual_sd,
    join_flags(
        join_flags(flag, case when on_the_line <= 0 then 'the line gives no rate above zero here' end),
        join_flags(
            case when anchor_rate not between lowest_x and highest_x
                then 'extrapolated: the anchor rate is outside the panel''s range' end,
            case when anchor = 'postneonatal' then 'anchored on the postneonatal rate' end
        )
    ) as flag
from limited
