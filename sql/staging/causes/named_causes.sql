-- The labels in tables' `cause` column, and the loads that have them.
-- grain: source, cause and load
-- stored: per source
select distinct source, cause, load_id from staging.all_deaths where cause <> 'all'
