select
    method, indicator, month,
    case method when 'cohort' then 'Cohort, by month of birth' else 'Adjusted, by month of death' end as series,
    seasonal_index, index_low, index_high, years
from cohort.seasonality
where source = $source and place = $place and sex = $sex and subgroup = $subgroup
order by method, indicator, month
