-- The lines of the panels that a source holds by itself, for both sexes together, anchored on the postneonatal rate:
-- a place's peers in the same period if there are seven, or else its own last 15 years if there are ten.
-- A member has 10 postneonatal deaths, so that its anchor is more than chance. The lines come from running sums, since
-- each place and year has its own.
-- grain: source, place, period and age band
-- stored: per source
-- panel: peers, or earlier years
-- panel_members: the members, in words
-- anchor: postneonatal
-- anchor_rate: the postneonatal rate
-- registered_rate: registered deaths in the band per 1,000 live births
-- members: the panel's members
-- mean_x: the panel's mean anchor rate
-- mean_y: the panel's mean rate in the band
-- lowest_x: the panel's lowest anchor rate
-- highest_x: its highest
-- slope: the change in the band's rate with the anchor
-- slope_sd: the slope's standard deviation
-- residual_sd: the standard deviation about the line that a prediction allows for
-- t_90: Student's t for two-sided 90% limits
-- t_95: the same for 95% limits
-- member_step: what one death adds to a member's rate, on average
with anchored as (
    select
        source, place, period, period_start, period_end, births, size, raised, enmr, nmr, imr, imr - nmr as x,
        holds_others is null as is_peer
    from staging.early_and_later
    left join (select *, true as holds_others from staging.overlapping_places) as holders using (source, place)
    where sex = 'total' and is_register and size * (imr - nmr) >= 9999
),
first_days as (
    select source, place, period, cumulative_rate as first_day
    from rates.bands
    where sex = 'total' and subgroup = 'all' and age_to_days = 1
),
edges as (
    select *, case edge when 1 then first_day * raised when 7 then enmr else nmr end as cumulative_rate
    from anchored
    left join first_days using (source, place, period)
    cross join (values (1), (7), (28)) as three (edge)
),
bands as (
    select
        source, place, period, period_start, period_end, births, imr, x, is_peer, 1000 / size as step,
        coalesce(lag(edge) over by_age, 0) as age_from_days, edge as age_to_days, year(period_start) as in_year,
        cumulative_rate - coalesce(lag(cumulative_rate) over by_age, 0) as y
    from edges
    where cumulative_rate is not null
    window by_age as (partition by source, place, period order by edge)
),
ranked as (
    select
        *, row_number() over (partition by source, period, age_from_days, age_to_days order by x, place) as turn,
        count(*) over (partition by source, period, age_from_days, age_to_days) as peers
    from bands
    where is_peer
),
summed as (
    select
        source, place, period, period_start, period_end, births, imr, x, y, age_from_days, age_to_days, 'peers' as panel,
        'the ' || whole_text(peers - 1) || ' other places of its source in ' || period as panel_members,
        peers - 1 as members, sum(x) over same_band - x as sx, sum(y) over same_band - y as sy,
        sum(x * x) over same_band - x * x as sxx, sum(x * y) over same_band - x * y as sxy,
        sum(y * y) over same_band - y * y as syy, sum(step) over same_band - step as steps,
        min(case when turn > 1 then x end) over same_band as second_x, min(x) over same_band as first_x,
        max(case when turn < peers then x end) over same_band as penultimate_x, max(x) over same_band as last_x,
        turn = 1 as is_first, turn = peers as is_last
    from ranked
    where peers > 7
    window same_band as (partition by source, period, age_from_days, age_to_days)
    union all
    select
        source, place, period, period_start, period_end, births, imr, x, y, age_from_days, age_to_days, 'earlier years',
        'its own years ' || cast(min(in_year) over earlier as varchar) || '-' || cast(max(in_year) over earlier as varchar),
        count(*) over earlier, sum(x) over earlier, sum(y) over earlier, sum(x * x) over earlier,
        sum(x * y) over earlier, sum(y * y) over earlier, sum(step) over earlier,
        null, min(x) over earlier, null, max(x) over earlier, false, false
    from bands
    where is_year(period)
    window earlier as (
        partition by source, place, age_from_days, age_to_days order by in_year range between 15 preceding and 1 preceding
    )
),
centred as (
    select *, sxx - sx * sx / members as xx, sxy - sx * sy / members as xy, syy - sy * sy / members as yy
    from summed
    where panel = 'peers' or members >= 10
),
lines as (
    select
        *, sqrt(greatest(0, yy - xy * xy / xx) / (members - 2)) as scatter,
        judge_correlation({'r': cast(0 as double), 'members': cast(members as double)}) as student
    from (
        select * from centred
        where xx > 1e-9 * sxx
        qualify rank() over (partition by source, place, period order by panel desc) = 1
    ) as preferred
)
select
    panel, source, place, 'total' as sex, 'all' as subgroup, period, period_start, period_end, 'postneonatal' as anchor,
    x as anchor_rate, imr, births, cast(age_from_days as double) as age_from_days,
    cast(age_to_days as double) as age_to_days, y as registered_rate, cast(members as integer) as members,
    sx / members as mean_x, sy / members as mean_y, case when is_first then second_x else first_x end as lowest_x,
    case when is_last then penultimate_x else last_x end as highest_x, xy / xx as slope,
    scatter / sqrt(xx) as slope_sd,
    -- Places scatter more at higher rates. Years drift together, so the next lies further from their line than they do.
    case panel when 'peers' then sqrt(greatest(1, x * members / sx)) else 1.5 end * scatter as residual_sd,
    student.t_90, student.t_95, steps / members as member_step,
    case when panel <> 'peers' then 'the years'' scatter is taken half as wide again, for their drift' end as flag, panel_members
from lines
