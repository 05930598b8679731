-- The share of a total that is in the unknown group; or, where there is none, that the known groups leave over.
-- parameters: of_unknown, of_known, whole_total, parts, are_all_there
case
    when of_unknown is not null and whole_total > 0 then least(1, of_unknown / whole_total)
    when are_all_there and is_rounding(whole_total - of_known, whole_total, parts) then 0
    when are_all_there and whole_total > of_known then 1 - of_known / whole_total
end
