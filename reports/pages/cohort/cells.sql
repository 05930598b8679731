-- The last 24 months of deaths, by the months since the month of birth.
with cells as (
    select
        month_code(cast(death_period || '-01' as date)) as code, code - month_code(period_start) as lag, deaths, basis
    from cohort.deaths
    where source = $source and place = $place and sex = $sex and subgroup = $subgroup and is_month(death_period)
)
select
    code - greatest(min(code) over (), max(code) over () - 23) as died, month_start(code - died) as first_month, lag,
    sum(deaths) as deaths, sum_or_zero(basis = 'allocated', deaths) as allocated
from cells
group by code, lag
qualify died >= 0
order by died, lag
