-- A window: a birth year's deaths, raised in proportion to take in those whose birth year is unknown.
-- Null if any part is missing.
-- parameters: amount, of_source, of_place, of_sex, of_subgroup, of_period, born_in
case when bool_and(amount is not null) over (partition by of_source, of_place, of_sex, of_subgroup, of_period) then
    amount * coalesce(
        sum(amount) over (partition by of_source, of_place, of_sex, of_subgroup, of_period)
        / nullif(
            sum(case when born_in <> 'unknown' then amount end)
            over (partition by of_source, of_place, of_sex, of_subgroup, of_period),
            0
        ),
        1
    )
end
