select rates.*
from survey.neonatal_rates as rates
join staging.neonatal_totals using (source, survey)
where not is_small(sample_deaths * d7 / d28) and not is_small(sample_deaths * (1 - d7 / d28))
