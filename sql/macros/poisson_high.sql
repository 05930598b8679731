-- The upper 95% limit of a count: exact for zero, otherwise by Byar's approximation.
-- parameters: events
case
    when events > 0
        then (events + 1) * power(1 - 1 / (9 * (events + 1)) + 1.959964 / (3 * sqrt(events + 1)), 3)
    when events = 0 then -ln(0.025)
end
