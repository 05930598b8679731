-- The deaths that a year of individual records needs before it is shown by month or by fine age band.
-- parameters: smallest
10 * smallest
