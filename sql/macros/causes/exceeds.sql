-- Whether parts are more than their total, beyond the rounding of weighted counts. False where either is missing.
-- parameters: parts_total, whole_total, parts
coalesce(parts_total > whole_total and not is_rounding(parts_total - whole_total, 10 * whole_total, parts), false)
