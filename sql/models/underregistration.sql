-- Dellaportas's estimate of unregistered early deaths: each band's rate as a panel with complete registration
-- would have it, given the place's own rate late in infancy.
-- grain: panel, source, place, sex, subgroup, period and age band
-- stored: whole
-- panel: dellaportas, or a panel made with `firstyear panel`; where neither applies, peers or earlier years
-- age: the band in words
-- members: the panel's members, less the place itself
-- registered_rate: registered deaths in the band per 1,000 live births
-- expected_rate: the rate on the panel's line
-- expected_low: the lower limit of the 95% prediction interval, by which one place is judged. It allows for the
--     panel's scatter, and for chance in the place's own early and late deaths
-- expected_high: its upper limit
-- line_low: the lower limit of the line's own 90% interval, which the paper prints as 95%
-- line_high: its upper limit
-- missing_deaths: expected less registered, times births; negative for an excess; null where there are only rates
-- missing_low: missing_deaths at expected_low
-- missing_high: missing_deaths at expected_high
-- is_short: whether the registered rate is below the prediction interval, as one complete register in 40 is
-- shortfall_sds: expected less registered, in standard deviations of the prediction
-- shortfall_z: the normal deviate that is as rare as that shortfall, given how few members the panel has
-- is_suspect: whether it is short, and by more than chance gives in all the place's periods, sexes and bands
-- panel_members: the panel's members, in words
-- is_found: true for a panel that was found in the source, whose members nobody has vouched for
with named_lines as (
    select *, 'the 16 countries of Dellaportas (1972)' as panel_members, false as is_found from staging.default_panel_lines
    union all
    select *, 'the members of the panel ' || panel, false from staging.own_panel_lines
),
lines as (
    select * from named_lines
    union all
    select *, true from staging.found_panel_lines as found
    where not exists (
        select 1 from named_lines as named
        where named.source = found.source and named.place = found.place and named.period = found.period
            and named.subgroup = 'all' and named.slope is not null
    )
),
predicted as (
    select
        *,
        mean_y + slope * (anchor_rate - mean_x) as on_the_line,
        power(residual_sd, 2) / members + power((anchor_rate - mean_x) * slope_sd, 2) as line_variance,
        -- What one death adds to the place's rate.
        coalesce(per_thousand(1, coalesce(births, case when not is_assumed then likely_births end)), 0) as step
    from lines
    left join staging.published_sizes using (source, place, sex, subgroup, period)
),
spread as (
    select
        *,
        case when on_the_line > 0 then on_the_line end as expected_rate,
        t_90 * sqrt(line_variance) as line_margin, line_variance + power(residual_sd, 2) as panel_variance,
        -- The place's Poisson variance, less the members' own, which the panel's scatter holds already.
        greatest(0, step * (abs(on_the_line) + power(slope, 2) * anchor_rate) - least(power(residual_sd, 2),
            coalesce(member_step, 0) * (mean_y + power(slope, 2) * mean_x))) as own_variance,
        -- That variance rests on few deaths. As in a score interval, it grows by this much with the rate being tested.
        step * greatest(slope, 0) as growth
    from predicted
),
widened as (
    select
        *, 1.92 * growth as lean,
        sqrt(power(t_95, 2) * panel_variance + 3.84 * own_variance + power(1.92 * growth, 2)) as margin,
        (expected_rate - registered_rate) / nullif(
            sqrt(panel_variance + greatest(0, own_variance + growth * (registered_rate - expected_rate))), 0
        ) as shortfall_sds,
        (members - 2) * power(1 + own_variance / greatest(panel_variance, 1e-4 * own_variance, 1e-12), 2) as freedom
    from spread
),
limited as (
    select
        *, case when expected_rate + lean < margin then 0 else expected_rate + lean - margin end as expected_low,
        -- Half a death more allows for the skew of a small count.
        expected_rate + lean + margin + step / 2 as expected_high, t_as_z(shortfall_sds, freedom) as shortfall_z
    from widened
),
judged as (
    select
        *, registered_rate < expected_low as is_short,
        -- One period far out, or all of them low on average: they need not be independent.
        (shortfall_z > beyond_chance(count(shortfall_z) over (partition by source, place))
            or avg(shortfall_z) over (partition by panel, source, place, subgroup, age_from_days, age_to_days) > 2.2)
        and coalesce(births, likely_births) is not null as is_far
    from limited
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
    is_short, shortfall_sds,
    imr, births, members, mean_x, mean_y, lowest_x, highest_x, slope, slope_sd, residual_sd,
    nullif(concat_ws(
        '; ', flag, case when on_the_line <= 0 then 'the line gives no rate above zero here' end,
        case when anchor_rate not between lowest_x and highest_x
            then 'extrapolated: the anchor rate is outside the panel''s range' end,
        case when anchor = 'postneonatal' then 'anchored on the postneonatal rate' end,
        case when step = 0 then 'no births: the limits leave out the place''s own chance' end
    ), '') as flag,
    shortfall_z, is_short and is_far as is_suspect, panel_members, is_found
from judged
