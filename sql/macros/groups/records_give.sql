-- Whether a year of core.breakdowns gives an indicator's deaths.
-- parameters: wanted, last_age, has_week, has_month
for_indicator(wanted, has_week and last_age >= 7, has_week and has_month and last_age >= 28,
    has_month and last_age >= 28, has_month and last_age = 365, last_age = 365)
