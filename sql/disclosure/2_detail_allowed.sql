-- How much of a row may be shown: -1 nothing, 0 its births, 1 its infant deaths, 2 their split at one month, 3 at one
-- week too.
-- parameters: born, early, late, neonatal, postneonatal, infant
case
    when is_small(born) then -1
    when is_small(infant) then 0
    when is_small(neonatal) or is_small(postneonatal) or is_small(infant - neonatal) or is_small(infant - postneonatal)
        or is_small(infant - neonatal - postneonatal) then 1
    when is_small(early) or is_small(late) or is_small(neonatal - early) or is_small(infant - early) then 2
    else 3
end
