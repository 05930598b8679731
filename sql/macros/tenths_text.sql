-- A number as text with one decimal. Adding zero takes the sign off -0.
-- parameters: amount
printf('%.1f', round(cast(amount as double), 1) + 0)
