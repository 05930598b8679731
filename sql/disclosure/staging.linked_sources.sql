select * from staging.linked_sources
