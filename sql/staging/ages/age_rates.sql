-- The rates up to each age side by side, wherever there is more than the infant rate. A survey's first two are Hill and
-- Choi's, adjusted if it allows.
-- grain: source, place, sex, subgroup and period
-- stored: per year
-- enmr: the early neonatal rate
-- nmr: the neonatal rate
-- pnmr: the postneonatal rate; null for a survey, whose first month is not 28 days
-- imr: the infant rate
-- u5mr: the under-five rate, as given or from the infant and child rates
-- sample_size: the independent infant deaths that the rates are worth; null for published rates
with by_method as (
    select
        source, place, sex, subgroup, period, period_start, period_end, method,
        max(rate) filter (where indicator = 'enmr') as enmr, max(rate) filter (where indicator = 'nmr') as nmr,
        max(rate) filter (where indicator = 'pnmr') as pnmr, max(rate) filter (where indicator = 'imr') as imr,
        max(rate) filter (where indicator = 'cmr') as cmr, max(rate) filter (where indicator = 'u5mr') as u5mr,
        max(deaths) filter (where indicator = 'imr') as sample_size, max(denominator) as births
    from staging.main_rates
    where method in ('conventional', 'cohort', 'published')
    group by source, place, sex, subgroup, period, period_start, period_end, method
),
mixed_sources as (select distinct source from staging.other_period_rates),
-- Counts stop at the first birthday, so later rates are the published ones.
chosen as (
    select
        source, place, sex, subgroup, period, period_start, period_end, method, enmr, nmr, pnmr,
        coalesce(imr, nmr + pnmr) as imr,
        coalesce(max(u5mr) over same_key, imr + (1 - imr / 1000) * max(cmr) over same_key) as u5mr, sample_size, births
    from by_method
    join reference.methods using (method)
    where source in (select source from mixed_sources)
    window same_key as (partition by source, place, sex, subgroup, period)
    qualify row_number() over (
        partition by source, place, sex, subgroup, period
        order by by_method.imr + nmr is null, coalesce(enmr, nmr) is null, position
    ) = 1
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, method, enmr, nmr, pnmr, coalesce(imr, nmr + pnmr),
        null, sample_size, births
    from by_method
    where source not in (select source from mixed_sources)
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
),
whole_samples as (
    select
        source, survey, place, period, period_start, period_end, max(rate) filter (where indicator = 'imr') as imr,
        max(rate) filter (where indicator = 'u5mr' and exposed >= 250) as u5mr,
        max(power(rate / nullif(se, 0), 2)) filter (where indicator = 'imr') as sample_size
    from survey.rates
    where years_before = '0-4' and dimension = 'total'
    group by source, survey, place, period, period_start, period_end
)
select * from chosen where coalesce(enmr, nmr) + imr is not null or u5mr is not null
union all
select source, place, 'total', 'all', period, period_start, period_end, 'survey', enmr, nmr, null, imr, u5mr, sample_size,
    null
from whole_samples
join surveyed using (source, survey)
where imr > 0
