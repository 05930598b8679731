select
    panel, source, place, sex, subgroup, period, anchor, anchor_rate, age, age_from_days, age_to_days, registered_rate,
    expected_rate, expected_low, expected_high, line_low, line_high, missing_deaths, missing_low, missing_high,
    is_short, shortfall_sds, members, mean_x, mean_y, lowest_x, highest_x, slope, flag, panel_members
from models.underregistration
where expected_rate is not null and panel = $panel and source = $source and place = $place and subgroup = $subgroup
    and period = coalesce($only_period, period)
order by period, sex desc, age_from_days
