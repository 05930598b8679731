select adjusted_rates.* replace (
    case when detail >= 3 then early_rate end as early_rate,
    case when detail >= 2 then neonatal_rate end as neonatal_rate,
    case when detail >= 2 then postneonatal_rate end as postneonatal_rate
)
from staging.adjusted_rates
join cohort_detail using (source, place)
where family = family_of(sex, subgroup, period) and detail >= 1
