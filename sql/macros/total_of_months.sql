-- An aggregate over one year's rows: the stated year, else the sum of its twelve months and the unknown month.
-- `remainder` marks a count of unknown age, which a month may simply lack.
-- parameters: is_part, is_unknown, amount, remainder
coalesce(
    max(amount) filter (where not is_part),
    case
        when (count(amount) filter (where is_part and not is_unknown) = 12 or remainder)
            and count(*) filter (where is_part and amount is null) = 0
            then sum(amount) filter (where is_part)
    end
)
