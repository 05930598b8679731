-- A date moved by a number of days.
-- parameters: any_day, day_count
any_day + cast(day_count as integer)
