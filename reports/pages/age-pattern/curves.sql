with densities as (
    select middle, fitted, first_term, second_term from staging.fitted_densities
    where source = $source and place = $place and sex = $sex and subgroup = $subgroup and period = $period
        and model = $model and method = $method
)
select middle, 'Observed' as series, density, 0 as turn from (
    select (from_months + to_months) / 2 as middle, density from models.age_pattern
    where source = $source and place = $place and sex = $sex and subgroup = $subgroup and period = $period
)
where density > 0
union all
select middle, series, density, case when series = 'Fitted' then 1 else 2 end from densities
unpivot (density for series in (fitted as 'Fitted', first_term as 'First term', second_term as 'Second term'))
where density > (select min(fitted) / 3 from densities) and ($model = 'two_component' or series = 'Fitted')
order by turn, series, middle
