select severity, message from quality.finding_details
where source = $source and coalesce(place = $place, true) and severity <> 'note'
order by severity, rule, message
