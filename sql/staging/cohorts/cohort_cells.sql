-- Deaths by month of birth and period of death: observed, or shared among the birth months that can produce them.
-- grain: source, place, sex, subgroup, month of birth, period of death and basis
-- stored: per source
-- death_period: the month or year of death
-- basis: observed where the child's birth period is known, otherwise allocated
-- births_missing: true where allocation had to do without the births of some month
with candidates as (
    select
        cell.*, birth_month, daily_births,
        -- The tiny terms decide only where every month is ruled out, so that no death is ever lost.
        weight * case when birth_start is null or birth_month between birth_start and birth_end then 1 else 1e-15 end
            as reach
    from staging.cells_by_month as cell
    join staging.allocation_weights using (period_start, period_end, age_from_days, age_to_days)
    left join staging.daily_births using (source, place, sex, subgroup, birth_month)
    where not is_observed
),
-- A month whose births are missing takes the mean of the others.
weighted as (
    select
        source, place, sex, subgroup, birth_month, period, stage, deaths, reach, daily_births,
        coalesce(avg(daily_births) over same_cell, 1) as mean_daily_births,
        coalesce(sum(reach * (daily_births + 1e-12)) over same_cell, 0) as known_shares,
        sum(case when daily_births is null then reach end) over same_cell as missing_reach
    from candidates
    window same_cell as (partition by source, place, sex, subgroup, period, birth_start, age_from_days, age_to_days,
        stage)
),
placed as (
    select
        source, place, sex, subgroup, birth_month, period, stage, 'allocated' as basis,
        missing_reach is not null as births_missing,
        deaths * (reach * (coalesce(daily_births, mean_daily_births) + 1e-12))
            / (known_shares + coalesce(missing_reach, 0) * (mean_daily_births + 1e-12)) as deaths
    from weighted
    union all
    select source, place, sex, subgroup, birth_start, period, stage, 'observed', false, deaths
    from staging.cells_by_month
    where is_observed
)
select
    source, place, sex, subgroup, birth_month, period as death_period, basis,
    sum_or_zero(stage = 'early', deaths) as early_deaths,
    sum_or_zero(stage in ('early', 'late', 'neonatal'), deaths) as neonatal_deaths,
    sum_or_zero(stage = 'postneonatal', deaths) as postneonatal_deaths,
    sum(deaths) as infant_deaths,
    bool_or(births_missing) as births_missing
from placed
group by source, place, sex, subgroup, birth_month, period, basis
