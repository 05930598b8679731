-- The Kullback-Leibler divergence of one share from another. Both lie strictly between 0 and 1.
-- parameters: p, q
abs(p * ln(p / q) + (1 - p) * ln((1 - p) / (1 - q)))
