-- The sources that may have a series long enough for a trend. Where there is none, no fit is even planned.
-- grain: source
-- stored: per source
select source from staging.place_series group by source having count(distinct time) >= 5
