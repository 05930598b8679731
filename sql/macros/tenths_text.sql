-- A number as text with one decimal.
-- parameters: amount
printf('%.1f', round(cast(amount as double), 1))
