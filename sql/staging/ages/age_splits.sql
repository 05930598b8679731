-- The early neonatal, neonatal and infant rates side by side. A survey's first two are Hill and Choi's, adjusted if it
-- allows.
-- grain: source, place, sex, subgroup and period
-- stored: per source
-- enmr: the early neonatal rate
-- nmr: the neonatal rate
-- imr: the infant rate
-- sample_size: the independent infant deaths that the rates are worth; null for published rates
with by_method as (
    select
        source, place, sex, subgroup, period, period_start, period_end, method,
        max(rate) filter (where indicator = 'enmr') as enmr, max(rate) filter (where indicator = 'nmr') as nmr,
        max(rate) filter (where indicator = 'imr') as imr, max(deaths) filter (where indicator = 'imr') as sample_size
    from staging.period_rates
    where method in ('conventional', 'cohort', 'published')
    group by source, place, sex, subgroup, period, period_start, period_end, method
),
surveyed as (
    select
        source, survey,
        coalesce(
            max(rate) filter (where indicator = 'enmr' and adjustment = 'adjusted'),
            max(rate) filter (where indicator = 'enmr' and adjustment = 'reported')
        ) as enmr,
        max(rate) filter (where indicator = 'nmr') as nmr
    from survey.neonatal_rates
    group by source, survey
)
select source, place, sex, subgroup, period, period_start, period_end, method, enmr, nmr, imr, sample_size
from by_method
join reference.methods using (method)
where imr > 0 and nmr is not null
qualify row_number() over (partition by source, place, sex, subgroup, period order by position) = 1
union all
select source, place, sex, subgroup, period, period_start, period_end, 'survey', enmr, nmr, rate,
    power(rate / nullif(se, 0), 2)
from survey.rates
join surveyed using (source, survey)
where years_before = '0-4' and dimension = 'total' and indicator = 'imr' and rate > 0
