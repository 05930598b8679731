select source, place, smoothed_rate from staging.area_sets($period)
where area = place and smoothed_rate is not null and place = coalesce($place, place)
