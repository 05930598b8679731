-- The normal deviate that is as rare as a value of Student's t, by Wallace's approximation.
-- parameters: t_value, freedom
sign(t_value) * sqrt(freedom * ln(1 + t_value * t_value / freedom)) * (8 * freedom + 1) / (8 * freedom + 3)
