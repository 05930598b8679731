-- The lines of Dellaportas's panel for the series of its era and near its range, other than its own 16 countries.
-- Lines add across bands and sexes. Their spreads are added too, which is an upper bound.
-- grain: series and age band
-- stored: per source
-- panel: the panel's name
-- registered_rate: registered deaths in the band per 1,000 live births
-- members: the panel's members
-- t_90: Student's t for two-sided 90% limits
-- t_95: the same for 95% limits
-- member_step: what one death adds to a member's rate; null, since the paper gives no births
with bands as (
    select period, sex, 1 as share, age_from_days, age_to_days, slope, slope_sd, mean_x, mean_y, lowest_x, highest_x,
        residual_sd
    from reference.dellaportas_panel
    union all
    select
        period, 'total', case sex when 'male' then 0.514 else 0.486 end, age_from_days, age_to_days,
        slope, slope_sd, mean_x, mean_y, lowest_x, highest_x, residual_sd
    from reference.dellaportas_panel
),
suspects as (
    select
        *,
        coalesce(lag(edge) over by_age, 0) as from_days,
        cumulative_rate - coalesce(lag(cumulative_rate) over by_age, 0) as registered_rate,
        (year(period_start) + year(period_end)) // 2 as middle_year
    from staging.anchored_edges
    where anchor = '6-12' and edge in (1, 7, 28, 182.625) and place not in (
        'Australia', 'Austria', 'Belgium', 'Canada', 'Czechoslovakia', 'Denmark', 'England and Wales', 'Finland',
        'Hungary',
        'Italy', 'Netherlands', 'Norway', 'Sweden', 'Switzerland', 'United States', 'West Germany'
    )
    window by_age as (partition by source, place, sex, subgroup, period order by edge)
),
merged as (
    select
        source, place, suspects.sex, subgroup, suspects.period, period_start, period_end, anchor, anchor_rate, imr,
        births,
        from_days, edge, registered_rate,
        sum(share * mean_x) / sum(share) as mean_x, sum(share * mean_y) as mean_y, min(lowest_x) as lowest_x,
        max(highest_x) as highest_x,
        sum(share * slope) as slope, sum(share * slope_sd) as slope_sd, sum(share * residual_sd) as residual_sd,
        count(*) as lines
    from suspects
    join bands on bands.sex = suspects.sex and age_from_days >= from_days and age_to_days <= edge
        and middle_year between cast(left(bands.period, 4) as integer) and cast(right(bands.period, 4) as integer)
    group by source, place, suspects.sex, subgroup, suspects.period, period_start, period_end, anchor, anchor_rate, imr,
        births, from_days, edge, registered_rate
),
tested as (
    select *, judge_correlation({'r': cast(0 as double), 'members': cast(16 as double)}) as test from merged
)
select
    'dellaportas' as panel, source, place, sex, subgroup, period, period_start, period_end, anchor, anchor_rate, imr,
    births,
    from_days as age_from_days, edge as age_to_days, registered_rate, 16 as members, mean_x, mean_y, lowest_x,
    highest_x,
    slope, slope_sd, residual_sd, test.t_90, test.t_95, cast(null as double) as member_step,
    case when lines > 1 then 'wide limits: the panel''s bands or sexes were added up' end as flag
from tested
where anchor_rate between lowest_x / 2 and highest_x * 1.5
