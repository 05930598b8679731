select period, method, rate, conventional_rate, gap_percent from staging.formula_gaps
where source = $source and place = $place and sex = $sex and subgroup = $subgroup and indicator = $indicator
    and method <> 'cohort' and abs(gap_percent) >= 0.05
order by abs(gap_percent) desc, period, method
limit 1
