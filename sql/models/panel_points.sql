-- The points that the user's panels are fitted to.
-- grain: panel, member and age band
-- rate: deaths in the band per 1,000 live births
select
    panel, panel_period, source, place, sex, period, anchor, anchor_rate,
    coalesce(lag(edge) over by_age, 0) as age_from_days, edge as age_to_days,
    cumulative_rate - coalesce(lag(cumulative_rate) over by_age, 0) as rate
from staging.panel_members
window by_age as (partition by panel, place, sex, period order by edge)
