-- An aggregate over the whole sample's estimate and one replicate for each cluster dropped: the jackknife standard
-- error. Null unless every one has a value. The squares about the whole sample's estimate are the variance plus the
-- squared bias.
-- parameters: estimate, is_whole
case
    when count(*) > 2 and count(estimate) = count(*) then sqrt(
        (count(*) - 2) * (
            var_pop(estimate) filter (where not is_whole)
            + power(avg(estimate) filter (where not is_whole) - max(estimate) filter (where is_whole), 2)
        )
    )
end
