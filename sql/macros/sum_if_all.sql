-- An aggregate: the sum over the chosen rows, if the expected number of them have a value.
-- parameters: chosen, amount, expected
case when count(amount) filter (where chosen) = expected then sum(amount) filter (where chosen) end
