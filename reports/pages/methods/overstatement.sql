select mean_percent, least_percent, most_percent from staging.age_zero_gaps
where source = $source and place = $place and sex = $sex and subgroup = $subgroup
