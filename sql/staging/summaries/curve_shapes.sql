-- The fitted age curves, with what their parameters mean.
-- grain: source, place, sex, subgroup, period, model and method
-- hump_months: the age at which the second term peaks
-- monthly_fall_percent: how much the first term falls with each month of age
select
    *, c / nullif(beta, 0) as hump_months, 100 * (1 - exp(-alpha)) as monthly_fall_percent
from models.age_curves
