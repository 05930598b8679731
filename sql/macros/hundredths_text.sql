-- A number as text with two decimals.
-- parameters: amount
printf('%.2f', round(cast(amount as double), 2))
