-- An indicator's ages as a cell's `age`. Rates past the first birthday rest on the infant deaths.
-- parameters: wanted, neonatal_edge
case wanted
    when 'enmr' then age_key(0, 7)
    when 'lnmr' then age_key(7, coalesce(neonatal_edge, 28))
    when 'nmr' then age_key(0, coalesce(neonatal_edge, 28))
    when 'pnmr' then age_key(coalesce(neonatal_edge, 28), 365)
    else 'all'
end
