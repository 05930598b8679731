-- Fay and Feuer's lower 95% limit of a weighted sum of counts.
-- parameters: weighted_sum, of_variance
case
    when weighted_sum > 0 then of_variance / weighted_sum * poisson_low(weighted_sum * weighted_sum / of_variance)
    when weighted_sum = 0 then 0
end
