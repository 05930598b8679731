-- The middle of a period as a year on a chart's axis, where 2015 stands for the middle of 2015.
-- parameters: first_day, final_day
(year(first_day) + (month(first_day) - 1) / 12 + year(final_day) + month(final_day) / 12 - 1) / 2
