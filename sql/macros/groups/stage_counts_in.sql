-- Whether the deaths of a stage, as age_stage names them, count in an indicator.
-- parameters: wanted, of_stage
for_indicator(wanted, of_stage = 'early', of_stage = 'late', of_stage in ('early', 'late', 'neonatal'),
    of_stage = 'postneonatal', of_stage is not null)
