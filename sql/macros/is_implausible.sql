-- Whether an infant rate's limits lie outside anything on record for a whole population.
-- parameters: low_limit, high_limit
low_limit > 600 or (high_limit < 0.5 and high_limit > 0)
