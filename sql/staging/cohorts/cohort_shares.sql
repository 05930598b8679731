-- Each cell's deaths by month of birth: observed, or shared among the birth months that can produce them.
-- grain: cell of staging.cells_by_month and month of birth
-- stored: per year, with the year before
-- births_missing: true where allocation had to do without the births of some month
-- is_early: whether the band lies within the first week
-- is_neonatal: whether it lies within the neonatal period
-- is_postneonatal: whether it lies after that
with candidates as (
    select
        source, series, period_start, period_end, coalesce(birth_start, date '0001-01-01') as born_from, age_from_days,
        age_to_days, stage, deaths, birth_month, daily_births,
        -- The tiny terms decide only where every month is ruled out, so that no death is ever lost.
        weight * case when birth_start is null or birth_month between birth_start and birth_end then 1 else 1e-15 end
            as reach
    from staging.cells_by_month
    join staging.allocation_weights using (period_start, period_end, age_from_days, age_to_days)
    left join staging.daily_births using (source, series, birth_month)
    where not is_observed
),
-- A month whose births are missing takes the mean of the others.
totals as (
    select
        source, series, period_start, period_end, born_from, age_from_days, age_to_days, stage,
        coalesce(avg(daily_births), 1) as mean_daily_births,
        coalesce(sum(reach * (daily_births + 1e-12)), 0) as known_shares,
        sum(case when daily_births is null then reach end) as missing_reach
    from candidates
    group by source, series, period_start, period_end, born_from, age_from_days, age_to_days, stage
),
placed as (
    select
        source, series, period_start, period_end, birth_month, daily_births, stage, false as is_observed,
        missing_reach is not null as births_missing,
        deaths * (reach * (coalesce(daily_births, mean_daily_births) + 1e-12))
            / (known_shares + coalesce(missing_reach, 0) * (mean_daily_births + 1e-12)) as deaths
    from candidates
    join totals using (source, series, period_start, period_end, born_from, age_from_days, age_to_days, stage)
    union all
    select source, series, period_start, period_end, birth_month, daily_births, stage, true, false, deaths
    from (select *, birth_start as birth_month from staging.cells_by_month where is_observed) as observed
    left join staging.daily_births using (source, series, birth_month)
)
select
    source, series, period_start, period_end, birth_month, daily_births, is_observed, births_missing,
    stage = 'early' as is_early, stage in ('early', 'late', 'neonatal') as is_neonatal,
    stage = 'postneonatal' as is_postneonatal, deaths
from placed
