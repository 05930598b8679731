-- An aggregate: the stated total, else the sum of the sexes if none is missing.
-- `remainder` marks a count of unknown age or month, which a sex may simply lack.
-- parameters: of_sex, amount, remainder
coalesce(
    max(amount) filter (where of_sex = 'total'),
    case
        when (count(amount) filter (where of_sex in ('male', 'female')) = 2 or remainder)
            and count(*) filter (where of_sex <> 'total' and amount is null) = 0
            then sum(amount) filter (where of_sex <> 'total')
    end
)
