-- A reference ratio at an infant rate, kept between 0 and 1.
-- parameters: intercept, slope, infant_rate
case when infant_rate > 0 and intercept is not null then least(1, greatest(0, intercept + slope * ln(infant_rate))) end
