select counts.* replace (
    case when detail >= 1 then flag end as flag,
    cast(0 as double) as unplaced_share,
    case when not is_small(population) then population end as population,
    case when detail >= 3 then early_deaths end as early_deaths,
    case when detail >= 3 then late_deaths end as late_deaths,
    case when detail >= 2 then neonatal_deaths end as neonatal_deaths,
    case when detail >= 2 then postneonatal_deaths end as postneonatal_deaths,
    case when detail >= 1 then infant_deaths end as infant_deaths,
    case when detail >= 2 and not is_small(unknown_age_deaths) then unknown_age_deaths end as unknown_age_deaths
)
from rates.counts
join period_detail using (source, place)
where family = family_of(sex, subgroup, period) and detail >= 0
