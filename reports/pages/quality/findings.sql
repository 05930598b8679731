select severity, rule, source, place, period, message from quality.findings
where source = coalesce($source, source) and $place is null
union all
select severity, rule, source, place, period, message from quality.finding_details
where source = coalesce($source, source)
    and (place = $place or place is null and source in (select source from core.places where place = $place))
order by severity, source, rule, message, place, period
