-- The exact form that Hill and Choi's adjustment approximates: deaths falling exponentially from birth to day 10.
-- parameters: d5, d10
case
    when d10 - d5 < 1e-9 then d10
    when d5 < 1e-9 then 0
    when abs(2 * d5 - d10) < 1e-9 * d10 then 0.7 * d10
    else d10 * (1 - power(d10 / d5 - 1, 1.4)) / (1 - power(d10 / d5 - 1, 2))
end
