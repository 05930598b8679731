-- Whether what some parts leave of their total may come from rounding weighted counts: at most a thousandth of it, and
-- half a case for each part.
-- parameters: left_over, whole_total, parts
abs(left_over) <= greatest(0.001, least(0.001 * whole_total, 0.5 * (parts + 1)))
