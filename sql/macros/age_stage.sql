-- The part of the first year that a band lies in, given the age at which the neonatal period is taken to end.
-- parameters: from_days, to_days, neonatal_edge
case
    when from_days is null then 'unknown'
    when to_days <= 7 then 'early'
    when from_days >= 7 and to_days <= neonatal_edge then 'late'
    when to_days <= neonatal_edge then 'neonatal'
    when from_days >= neonatal_edge then 'postneonatal'
    else 'infant'
end
