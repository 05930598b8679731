with cells as (
    select source, place, sex, period_key, births from bi.fact_infant_mortality
    union all
    select source, place, sex, period_key, 0 from bi.fact_deaths where deaths is not null
    union all
    select distinct source, place, sex, period_key, 0 from bi.fact_groups where births is not null and deaths is not null
    union all
    select distinct source, place, sex, period_key, 0 from bi.fact_causes where deaths is not null
),
-- The dashboard opens on the source with most births.
sources as (
    select source, row_number() over (order by sum(births) desc, source) as position from cells group by source
)
select
    source, place, sex,
    case when period_type = 'run of years' then period else cast(year as varchar) end as period,
    position
from cells
join bi.dim_period using (period_key)
join sources using (source)
