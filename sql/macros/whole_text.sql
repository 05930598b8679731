-- A count as text, such as 15,266.
-- parameters: amount
printf('%,d', cast(round(amount) as bigint))
