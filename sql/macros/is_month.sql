-- Whether a period is a single month.
-- parameters: period_text
length(period_text) = 7
