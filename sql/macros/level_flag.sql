-- A flag for every rate that rests on counts whose infant rate is implausible. A subgroup's may be as high as it likes.
-- parameters: of_subgroup, infant, neonatal, born
case
    when of_subgroup = 'all'
        -- The first two tests spare nearly every row the limits.
        and (coalesce(infant, neonatal) > 0.6 * born or infant < 0.0005 * born)
        and is_implausible(per_thousand(poisson_low(coalesce(infant, neonatal)), born),
            per_thousand(poisson_high(infant), born))
        then 'implausible: these births and deaths give an infant rate outside anything on record'
end
