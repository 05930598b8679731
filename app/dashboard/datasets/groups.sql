select
    source, place, sex,
    case when period_type = 'run of years' then period else cast(year as varchar) end as period,
    case when period_type <> 'run of years' and year >= 1678 then make_date(year, 1, 1) end as year,
    dimension,
    case
        when dimension = 'mother_age' then 'Age of mother'
        else upper(left(dimension, 1)) || replace(substr(dimension, 2), '_', ' ')
    end as breakdown,
    category, dense_rank() over (partition by source order by dimension, position) as position, births, deaths
from bi.fact_groups
join bi.dim_period using (period_key)
where births is not null and deaths is not null
