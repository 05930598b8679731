select
    panel, source, place, sex, subgroup, period, age, age_to_days, registered_rate, expected_rate, expected_low,
    expected_high, registered_share, missing_deaths, missing_low, missing_high, is_short, is_suspect, comparisons,
    below, stands_out
from staging.shortest_bands($source, $place, $period)
order by stands_out desc, is_suspect desc, is_short desc, shortfall_z desc, source, place, panel
