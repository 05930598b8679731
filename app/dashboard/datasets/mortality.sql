select
    source, place, sex,
    case when period_type = 'run of years' then period else cast(year as varchar) end as period,
    case when period_type <> 'run of years' then year end as year,
    births, deaths
from bi.fact_infant_mortality
join bi.dim_period using (period_key)
