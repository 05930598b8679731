select period, message from quality.finding_details
where rule = 'lexis_break' and source = $source and place = $place and subgroup = $subgroup
order by period, message
limit 3
