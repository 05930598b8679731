-- The length in years of a period that is not one calendar year; null for one that is.
-- parameters: period_text, first_day, final_day
case when not is_year(period_text) then days_in(first_day, final_day) / 365.25 end
