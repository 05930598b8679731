-- Each panel's regression of an early band's rate on the anchor rate.
-- grain: panel, sex, period and age band
-- stored: whole
-- period: the period of a panel of many places; all for one place over time
-- members: the panel's members
-- r_low: the correlation's lower 95% limit, by Fisher's z
-- r_high: its upper limit
-- r_p_value: the one-sided test of no correlation
-- slope_low: the slope's lower 90% limit, as in the paper
-- slope_high: its upper limit
-- status: ok, or why there is no line
with gathered as (
    select panel, anchor, sex, panel_period, age_from_days, age_to_days, list({'x': anchor_rate, 'y': rate}) as points
    from models.panel_points
    group by panel, anchor, sex, panel_period, age_from_days, age_to_days
),
fitted as (
    select *, fit_panel(points) as fit from gathered
),
printed as (
    select *, judge_correlation({'r': r, 'members': cast(16 as double)}) as test from reference.dellaportas_panel
),
either_kind as (
    select
        panel, anchor, sex, panel_period as period, age_from_days, age_to_days, fit.members, fit.mean_x, fit.mean_y,
        fit.lowest_x, fit.highest_x,
        fit.r, fit.r_low, fit.r_high, fit.r_p_value, fit.slope, fit.slope_sd, fit.residual_sd, fit.t_90, fit.status
    from fitted
    union all
    select
        'dellaportas', '6-12', sex, period, age_from_days, age_to_days, 16, mean_x, mean_y, lowest_x, highest_x,
        r, test.r_low, test.r_high, test.r_p_value, slope, slope_sd, residual_sd, test.t_90, 'ok'
    from printed
)
select
    panel, anchor, sex, period, age_from_days, age_to_days, members, mean_x, mean_y, lowest_x, highest_x, r, r_low,
    r_high, r_p_value,
    slope, slope_sd, slope - t_90 * slope_sd as slope_low, slope + t_90 * slope_sd as slope_high, residual_sd, status
from either_kind
