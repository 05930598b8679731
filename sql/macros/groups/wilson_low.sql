-- The lower 95% limit of a share, by Wilson's method with a correction for continuity.
-- parameters: cases, trials
case
    when cases > 0.5 then (2 * cases + 2.841459 - 1.959964 * sqrt(1.841459 - 1 / trials
        + 4 * cases * (trials - cases + 1) / trials)) / (2 * (trials + 3.841459))
    when trials > 0 then 0
end
