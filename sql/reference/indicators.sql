-- The standard rates.
-- grain: indicator
-- name: the rate's name in words
-- age_from_days: the first age in days; null for a rate that counts stillbirths
-- age_to_days: the age in days that the rate stops short of
-- position: the order in which to show it
select indicator, name, cast(age_from_days as double) as age_from_days, cast(age_to_days as double) as age_to_days,
    position
from (
    values
        ('enmr', 'early neonatal mortality rate', 0, 7, 1),
        ('lnmr', 'late neonatal mortality rate', 7, 28, 2),
        ('nmr', 'neonatal mortality rate', 0, 28, 3),
        ('pnmr', 'postneonatal mortality rate', 28, 365, 4),
        ('imr', 'infant mortality rate', 0, 365, 5),
        ('cmr', 'child mortality rate', 365, 1826, 6),
        ('u5mr', 'under-five mortality rate', 0, 1826, 7),
        ('stillbirth', 'stillbirth rate', null, null, 8),
        ('perinatal', 'perinatal mortality rate', null, null, 9)
) as listed (indicator, name, age_from_days, age_to_days, position)
