-- Whether a total disagrees with the sum of its parts, by more than the rounding of fractional or weighted counts.
-- Parts that do not fill the total disagree only by exceeding it.
-- parameters: stated_total, parts_total, filled
(filled or parts_total > stated_total) and abs(parts_total - stated_total) > greatest(0.5, 0.00002 * stated_total)
