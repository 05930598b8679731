-- Individual deaths by group, a column for each indicator. A year with no deaths has one row, with no category.
-- grain: source, place, year, method, dimension and category
-- method: conventional for the deaths of the year; cohort for the deaths among its births
-- early_deaths: deaths under 7 days
-- late_deaths: deaths from 7 days to the end of the neonatal period
-- neonatal_deaths: deaths in the neonatal period
-- postneonatal_deaths: deaths after it
-- infant_deaths: deaths before the first birthday
select
    source, place, period, case year_of when 'death' then 'conventional' else 'cohort' end as method, dimension,
    category, from_value, to_value, neonatal_days,
    case when records_give('enmr', age_to_days, splits_week, splits_month)
        then sum_or_zero(stage_counts_in('enmr', stage), deaths) end as early_deaths,
    case when records_give('lnmr', age_to_days, splits_week, splits_month)
        then sum_or_zero(stage_counts_in('lnmr', stage), deaths) end as late_deaths,
    case when records_give('nmr', age_to_days, splits_week, splits_month)
        then sum_or_zero(stage_counts_in('nmr', stage), deaths) end as neonatal_deaths,
    case when records_give('pnmr', age_to_days, splits_week, splits_month)
        then sum_or_zero(stage_counts_in('pnmr', stage), deaths) end as postneonatal_deaths,
    case when records_give('imr', age_to_days, splits_week, splits_month)
        then sum_or_zero(stage_counts_in('imr', stage), deaths) end as infant_deaths
from core.breakdowns
left join core.deaths_by_group using (source, place, period, year_of, dimension)
where measure = 'deaths' and dimension <> 'cause'
group by
    source, place, period, year_of, dimension, category, from_value, to_value, age_to_days, neonatal_days, splits_week,
    splits_month
