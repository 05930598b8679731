-- The normal deviate that chance passes, in one direction, in any of so many tries, less than once in 50.
-- parameters: tries
sqrt(4.4 + 1.9 * ln(tries))
