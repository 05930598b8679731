select
    source, place, period, place || ', ' || period as series, age, (from_months + to_months) / 2 as middle, deaths,
    rate, density, ratio_to_next, sex_ratio
from models.age_pattern
where source = $source and place = $place and sex = $sex and subgroup = $subgroup and period = $period
order by age_from_days
