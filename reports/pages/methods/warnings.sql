select source, place, message from quality.findings
where severity <> 'note'
    and rule in ('subtotal_mismatch', 'total_mismatch', 'more_deaths_than_births', 'implausible_level')
    and coalesce(place = $place, true) and source = coalesce($source, source)
order by severity, source, place, period, message
limit 4
