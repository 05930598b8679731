-- An aggregate over the cells of a group: one side's count. It is that of the cell with the group's own key, else the
-- sum of the cells inside, if they fill its band or come from records.
-- parameters: is_of_side, amount, is_stated, is_sparse, width, whole_width
coalesce(
    max(amount) filter (where is_stated),
    case when bool_or(is_sparse) filter (where is_of_side) or sum(width) filter (where is_of_side and not is_stated)
        = max(whole_width) then sum_or_zero(is_of_side and not is_stated, amount) end
)
