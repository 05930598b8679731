select cohort_counts.* replace (
    case when detail >= 3 then early_deaths end as early_deaths,
    case when detail >= 2 then neonatal_deaths end as neonatal_deaths,
    case when detail >= 2 then postneonatal_deaths end as postneonatal_deaths
)
from staging.cohort_counts
join cohort_detail using (source, place)
where family = family_of(sex, subgroup, period) and detail >= 1
