-- A child's part in an age segment's exposure, by the DHS Program's rule: 1, a half at either edge of the window, or 0.
-- `since_start` and `until_end` count the months from the birth to the window's two ends.
-- parameters: a1, a2, since_start, until_end, died_at
case
    when died_at < a1 or since_start > a2 or until_end <= a1 then 0
    when since_start > a1 or until_end <= a2 then cast(0.5 as double)
    else 1
end
