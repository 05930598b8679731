-- The sources that have several places. Only there can one place hold another.
-- grain: source
-- stored: per source
select source from core.places group by source having count(*) > 1
