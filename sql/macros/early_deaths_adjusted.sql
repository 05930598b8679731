-- Hill and Choi's deaths under 7 days, free of heaping on day 7, from the deaths under 5 and under 10 days.
-- parameters: d5, d10
case
    when d10 > 0 then least(d10, greatest(d5, d10 * (0.1359 + 1.3786 * d5 / d10 - 0.5084 * power(d5 / d10, 2))))
    when d10 = 0 then 0
end
