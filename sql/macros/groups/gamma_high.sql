-- Fay and Feuer's upper 95% limit of a weighted sum of counts: one more case is put where it weighs most.
-- parameters: weighted_sum, of_variance, top_weight
(of_variance + top_weight * top_weight) / (weighted_sum + top_weight)
    * poisson_high(greatest(0, power(weighted_sum + top_weight, 2) / (of_variance + top_weight * top_weight) - 1))
