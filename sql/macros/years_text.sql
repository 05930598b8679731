-- The years from a first day to a last as a period, such as 2015 or 2010-2015.
-- parameters: first_day, final_day
cast(year(first_day) as varchar)
|| case when year(final_day) > year(first_day) then '-' || cast(year(final_day) as varchar) else '' end
