-- The sources.
-- grain: source
select source, holds, places, first_year, last_year from core.sources
