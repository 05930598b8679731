select source, place, verdict, reason from quality.verdicts
where list_contains($places, place) and source not like '%-inputs'
order by list_position(['faulty', 'doubtful', 'no fault found', 'cannot judge'], verdict), source
