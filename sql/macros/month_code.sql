-- A date's century month code: January 1900 is 1.
-- parameters: any_day
cast((year(any_day) - 1900) * 12 + month(any_day) as integer)
