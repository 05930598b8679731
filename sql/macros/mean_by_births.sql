-- An aggregate: the mean of rates, weighted by their births where those are known. Null if a rate is missing.
-- parameters: any_rate, born
sum_or_zero(true, any_rate * coalesce(born, 1)) / sum(coalesce(born, 1))
