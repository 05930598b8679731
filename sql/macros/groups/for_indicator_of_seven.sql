-- for_indicator, with stillbirths and perinatal deaths too.
-- parameters: wanted, early, late, neonatal, postneonatal, infant, still, perinatal
case wanted
    when 'stillbirth' then still
    when 'perinatal' then coalesce(perinatal, still + early)
    else for_indicator(wanted, early, late, neonatal, postneonatal, infant)
end
