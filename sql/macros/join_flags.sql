-- Two flags as one; null if both are null.
-- parameters: first_flag, second_flag
coalesce(first_flag || '; ' || second_flag, first_flag, second_flag)
