-- An aggregate: the sum over the chosen rows, of an amount that is never missing. Zero if there are none.
-- parameters: chosen, amount
sum(case when chosen then amount else 0 end)
