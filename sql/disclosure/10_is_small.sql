-- Whether a count is to be withheld. Zero is not.
-- parameters: amount
coalesce(abs(amount) > 0.001 and abs(amount) < getvariable('smallest_count'), false)
