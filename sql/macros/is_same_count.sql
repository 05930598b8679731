-- Whether two sums are of the same records, allowing for the order in which their weights were added.
-- parameters: one_sum, other_sum
abs(one_sum - other_sum) <= 1e-9 * (1 + abs(one_sum))
