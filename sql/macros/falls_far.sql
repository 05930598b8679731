-- Whether a count falls below a share of what it was, and by enough events to matter.
-- parameters: old_count, new_count, share_left, fall, least_fall
new_count < share_left * old_count and fall >= least_fall
