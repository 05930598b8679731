-- The number of days from a first day to a last, both counted.
-- parameters: first_day, final_day
date_diff('day', first_day, final_day) + 1
