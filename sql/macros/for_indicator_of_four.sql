-- for_indicator, where the late neonatal value is the neonatal one less the early one.
-- parameters: wanted, early, neonatal, postneonatal, infant
for_indicator(wanted, early, case when neonatal < early then 0 else neonatal - early end, neonatal, postneonatal,
    infant)
