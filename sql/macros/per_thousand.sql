-- Deaths per 1,000. Null, never infinite, where the denominator is zero.
-- parameters: events, exposed
1000 * cast(events as double) / nullif(exposed, 0)
