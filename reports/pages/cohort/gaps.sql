select period, conventional_rate, rate as cohort_rate, gap_percent, nullif(flag, 'months of birth allocated') as flag
from staging.formula_gaps
where source = $source and place = $place and sex = $sex and subgroup = $subgroup and indicator = 'imr'
    and method = 'cohort'
order by abs(gap_percent) desc, period
