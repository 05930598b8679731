select * from staging.widest_gaps($source, $place, $period)
order by sources desc, gap_percent desc, place
