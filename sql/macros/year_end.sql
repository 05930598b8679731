-- The last day of a date's year.
-- parameters: any_day
make_date(cast(year(any_day) as integer), 12, 31)
