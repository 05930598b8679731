-- Over a tenth of the infant deaths with a cause that is ill-defined, as Brazil's list has it, or that is missing.
-- Sudden infant death is not ill-defined. Brazil had 3% in 2021, and the United States 5% in 2015.
-- stored: per source
with counted as (
    select
        source, place, period, method, count(codes) as coded, sum(own_deaths) as deaths,
        sum(own_deaths) filter (where is_vague or cause = 'unknown') as vague
    from staging.cause_cells
    left join (
        select codes, true as is_vague from staging.cause_members
        where list = 'brazil_avoidable' and code = '2' and is_inside
    ) as ill_defined using (codes)
    where sex = 'total' and subgroup = 'all' and indicator = 'imr' and not is_tangled
    group by source, place, period, method
),
of_one_method as (
    select * from counted where coded > 0 qualify method = max(method) over (partition by source, place, period)
),
totalled as (
    select source, place, period, vague, greatest(deaths, coalesce(infant_deaths, 0)) as deaths
    from of_one_method
    left join (select * from rates.counts where sex = 'total' and subgroup = 'all') as whole
        using (source, place, period)
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'warning' as severity,
    whole_text(100 * vague / deaths) || '% of the ' || whole_text(deaths) || ' infant deaths have an ill-defined '
    || 'or unknown cause, where good certification leaves under 10%. The other causes'' rates are too low, '
    || 'and their ranks in doubt.' as message
from totalled
where deaths > 0 and share_z(vague / deaths, 0.1, deaths) > 3
