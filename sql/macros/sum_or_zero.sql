-- An aggregate: the sum over the chosen rows. Zero if there are none, and null if one of them is missing.
-- parameters: chosen, amount
case when count(*) filter (where chosen and amount is null) = 0 then coalesce(sum(amount) filter (where chosen), 0) end
