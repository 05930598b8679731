-- The lower 95% limit of a count, by Byar's approximation.
-- parameters: events
case
    when events > 0
        then greatest(0, events * power(1 - 1 / (9 * events) - 1.959964 / (3 * sqrt(events)), 3))
    when events = 0 then 0
end
