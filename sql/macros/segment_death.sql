-- A child's part in an age segment's deaths. At the late edge of a window that ends at the interview, it counts in
-- full.
-- parameters: a1, a2, since_start, until_end, died_at, ends_at_interview
case
    when died_at is null or died_at < a1 or died_at >= a2 or since_start > a2 or until_end <= a1 then 0
    when since_start > a1 or (until_end <= a2 and not ends_at_interview) then cast(0.5 as double)
    else 1
end
