-- A date moved by a number of days.
-- parameters: any_day, day_count
cast(any_day + interval (cast(day_count as integer)) day as date)
