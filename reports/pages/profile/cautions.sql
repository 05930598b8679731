-- The latest error or warning of each kind.
select source, place, severity, period, message from quality.finding_details
where list_contains($places, place) and severity <> 'note'
qualify row_number() over (partition by source, place, rule order by sex <> 'total', period desc, message) = 1
order by severity, period desc, source, message
