-- The sources that have counts by month. Where there is none, no model of a table's months is even planned.
-- grain: source
-- stored: per source
select distinct source from rates.counts where is_month(period)
