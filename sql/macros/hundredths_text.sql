-- A number as text with two decimals. Adding zero takes the sign off -0.
-- parameters: amount
printf('%.2f', round(cast(amount as double), 2) + 0)
