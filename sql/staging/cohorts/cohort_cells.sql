-- Deaths by month of birth and period of death.
-- grain: source, place, sex, subgroup, month of birth, period of death and basis
-- death_period: the month or year of death
-- basis: observed where the child's birth period is known, otherwise allocated
select
    source, place, sex, subgroup, birth_month,
    period_between(period_start, period_end) as death_period,
    case when is_observed then 'observed' else 'allocated' end as basis,
    sum_where(is_neonatal, deaths) as neonatal_deaths, sum_where(is_postneonatal, deaths) as postneonatal_deaths,
    sum(deaths) as infant_deaths
from staging.cohort_shares
join staging.cohort_series using (source, series)
group by source, place, sex, subgroup, birth_month, period_start, period_end, is_observed
