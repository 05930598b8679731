-- Of five values, the one that belongs to the indicator.
-- parameters: wanted, early, late, neonatal, postneonatal, infant
case wanted
    when 'enmr' then early
    when 'lnmr' then late
    when 'nmr' then neonatal
    when 'pnmr' then postneonatal
    when 'imr' then infant
end
