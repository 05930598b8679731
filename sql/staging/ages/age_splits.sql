-- The rows of staging.age_rates that split the infant rate at the end of the first month.
-- grain: source, place, sex, subgroup and period
select source, place, sex, subgroup, period, period_start, period_end, method, enmr, nmr, imr, sample_size
from staging.age_rates
where imr > 0 and nmr is not null
