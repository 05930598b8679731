select source, conventional_rate from compare.diagnosis
where place = $place and period = $period and sex = $sex and subgroup = $subgroup and indicator = $indicator
    and best_method = 'age_zero' and counts_source = source
order by source
