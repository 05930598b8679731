select * from staging.overlapping_places
