-- The share of a total that the known groups leave over, if they are all there; otherwise that of the unknown group.
-- Null where the unknown group's count is hidden, unless nothing is left for it.
-- parameters: of_unknown, has_unknown_group, of_known, whole_total, parts, are_all_there
case
    when are_all_there and not is_rounding(whole_total - of_known - coalesce(of_unknown, 0), whole_total, parts)
        and whole_total > of_known + coalesce(of_unknown, 0) and (of_unknown is not null or not has_unknown_group)
        then 1 - of_known / whole_total
    when of_unknown is not null and whole_total > 0 then least(1, of_unknown / whole_total)
    when are_all_there and is_rounding(whole_total - of_known, whole_total, parts) then 0
end
