-- A period as one number: its first and last months, as in 201501201512.
-- parameters: first_day, final_day
cast((year(first_day) * 100 + month(first_day)) as bigint) * 1000000 + year(final_day) * 100 + month(final_day)
