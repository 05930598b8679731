select
    source, place, sex,
    case when period_type = 'run of years' then period else cast(year as varchar) end as period,
    case when period_type <> 'run of years' and year >= 1678 then make_date(year, 1, 1) end as year,
    age, position, deaths
from bi.fact_deaths
join bi.dim_period using (period_key)
join (
    values
        ('early neonatal', 'Early neonatal', 1), ('late neonatal', 'Late neonatal', 2),
        ('neonatal', 'Neonatal, not split', 3), ('postneonatal', 'Postneonatal', 4), ('infant', 'Infant, not split', 5)
) as ages (age_group, age, position) using (age_group)
where deaths is not null
