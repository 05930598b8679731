-- Whether a period is a single calendar year.
-- parameters: period_text
length(period_text) = 4
