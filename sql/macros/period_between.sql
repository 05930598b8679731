-- The period that has this first day and this last: a month, a year or a run of years.
-- parameters: first_day, final_day
case when date_diff('day', first_day, final_day) < 31 then month_text(first_day) else years_text(first_day, final_day) end
