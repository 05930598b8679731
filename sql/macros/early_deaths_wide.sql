-- Hill and Choi's sensitivity check on that adjustment, from the deaths under 3 and under 12 days.
-- parameters: d3, d12
case
    when d12 > 0 then least(d12, greatest(d3, d12 * (0.227 + 1.672 * d3 / d12 - 0.926 * power(d3 / d12, 2))))
    when d12 = 0 then 0
end
