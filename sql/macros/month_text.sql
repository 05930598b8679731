-- A date's month as a period, such as 2015-03.
-- parameters: any_day
left(cast(any_day as varchar), 7)
