-- An age band as a cell's `age`.
-- parameters: from_days, to_days
round(from_days::double, 3) || '-' || round(to_days::double, 3)
