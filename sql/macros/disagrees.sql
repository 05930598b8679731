-- Whether a total disagrees with the sum of its parts, by more than the rounding of fractional counts.
-- Parts that do not fill the total disagree only by exceeding it.
-- parameters: stated_total, parts_total, filled
parts_total - stated_total > 0.5 or (filled and stated_total - parts_total > 0.5)
