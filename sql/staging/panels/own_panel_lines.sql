-- For each series and each of the user's panels, the line in every band that both sides have.
-- A place is left out of its own panel; from a panel of one place, the years that are being judged are.
-- grain: panel, series and age band
-- stored: whole
-- registered_rate: registered deaths in the band per 1,000 live births
-- members: the panel's members
-- t_90: Student's t for two-sided 90% limits
-- t_95: the same for 95% limits
-- mean_x: the panel's mean anchor rate
-- mean_y: the panel's mean rate in the band
-- lowest_x: the panel's lowest anchor rate
-- highest_x: its highest
-- slope: the change in the band's rate with the anchor
-- slope_sd: the slope's standard deviation
-- residual_sd: the standard deviation of the members about the line
-- member_step: what one death adds to a member's rate, on average; null where their births are not known
with groups as (
    select distinct panel, panel_period, sex, anchor, edge from staging.panel_members
),
suspects as (
    select
        panel, panel_period, edges.*,
        coalesce(lag(edge) over by_age, 0) as age_from_days,
        cumulative_rate - coalesce(lag(cumulative_rate) over by_age, 0) as registered_rate
    from staging.anchored_edges as edges
    join groups using (sex, anchor, edge)
    where panel_period in ('all', period)
    window by_age as (partition by panel, source, place, sex, subgroup, period order by edge)
),
gathered as (
    select
        suspect.panel, suspect.source, suspect.place, suspect.sex, suspect.subgroup, suspect.period,
        suspect.period_start, suspect.period_end,
        suspect.anchor, suspect.anchor_rate, suspect.imr, suspect.births, suspect.age_from_days,
        suspect.edge as age_to_days, suspect.registered_rate,
        list({'x': member.anchor_rate, 'y': member.cumulative_rate - coalesce(earlier.cumulative_rate, 0)}) as points,
        avg(per_thousand(1, member.births)) as member_step
    from suspects as suspect
    join staging.panel_members as member
        on member.panel = suspect.panel and member.panel_period = suspect.panel_period and member.sex = suspect.sex
            and member.edge = suspect.edge
    left join staging.panel_members as earlier
        on earlier.panel = member.panel and earlier.place = member.place and earlier.sex = member.sex
            and earlier.period = member.period and earlier.edge = suspect.age_from_days
    where member.place <> suspect.place or member.period_end < suspect.period_start
        or member.period_start > suspect.period_end
    group by
        suspect.panel, suspect.source, suspect.place, suspect.sex, suspect.subgroup, suspect.period,
        suspect.period_start, suspect.period_end,
        suspect.anchor, suspect.anchor_rate, suspect.imr, suspect.births, suspect.age_from_days, suspect.edge,
        suspect.registered_rate
),
fitted as (
    select *, fit_panel(points) as fit from gathered
)
select
    panel, source, place, sex, subgroup, period, period_start, period_end, anchor, anchor_rate, imr, births,
    age_from_days, age_to_days, registered_rate, fit.members, fit.mean_x, fit.mean_y, fit.lowest_x, fit.highest_x,
    fit.slope, fit.slope_sd, fit.residual_sd, fit.t_90, fit.t_95, member_step,
    nullif(fit.status, 'ok') as flag
from fitted
