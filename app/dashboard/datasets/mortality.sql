select
    source, place, sex,
    case when period_type = 'run of years' then period else cast(year as varchar) end as period,
    case when period_type <> 'run of years' and year >= 1678 then make_date(year, 1, 1) end as year,
    dense_rank() over (partition by source order by dim_period.year desc, place) as position, births, deaths
from bi.fact_infant_mortality
join bi.dim_period using (period_key)
