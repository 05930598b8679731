-- Whether a count lies below the one expected by more than so many of Poisson's standard deviations.
-- parameters: counted, expected, deviations
2 * (sqrt(expected) - sqrt(counted + 1)) > deviations
