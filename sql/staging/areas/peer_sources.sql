-- The sources that have places enough to compare. Where there is none, no fit is even planned.
-- grain: source
-- stored: per source
select source from core.places group by source having count(*) >= 3
