-- An aggregate: the sum over the chosen rows, or zero if there are none. Unlike sum_or_zero, it skips a missing one.
-- parameters: chosen, amount
sum(case when chosen then amount else 0 end)
