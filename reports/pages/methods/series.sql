select * from staging.latest_rates($source, $place, $period)
order by figures > 20 desc, deaths desc, source, place
