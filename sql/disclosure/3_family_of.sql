-- A row's family: the rows of one year that are split in the same ways. A family is shown or withheld whole,
-- so that none of its rows can be found by taking the others from their total.
-- parameters: of_sex, of_subgroup, of_period
{
    'years': case when is_month(of_period) then left(of_period, 4) else of_period end,
    'splits': (of_sex <> 'total')::integer + 2 * (of_subgroup <> 'all')::integer + 4 * is_month(of_period)::integer
}
