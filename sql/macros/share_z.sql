-- How many standard errors a share of a sample lies above a reference share, on the arcsine scale.
-- parameters: observed, reference_share, sample
2 * sqrt(sample) * (asin(sqrt(least(1, observed))) - asin(sqrt(least(1, reference_share))))
