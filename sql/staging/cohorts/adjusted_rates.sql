-- Adjusted rates side by side, for the months whose own births and those of the twelve months before are known.
-- grain: source, place, sex, subgroup and period
-- stored: per source
-- early_rate: the early neonatal rate
-- neonatal_rate: the neonatal rate
-- postneonatal_rate: the postneonatal rate
-- infant_rate: the infant rate
with months as (
    select source, place, sex, subgroup, period, period_start, period_end
    from rates.counts
    where is_month(period) and source in (select source from staging.monthly_sources)
    qualify count(case when months_add_up then births end) over (
        partition by source, place, sex, subgroup
        order by month_code(period_start) range between 12 preceding and current row
    ) = 13 and infant_deaths is not null
),
per_daily_birth as (
    select
        source, place, sex, subgroup, death_period as period,
        sum(per_thousand(early_deaths, daily_births)) as early,
        sum(per_thousand(neonatal_deaths, daily_births)) as neonatal,
        sum(per_thousand(postneonatal_deaths, daily_births)) as postneonatal,
        sum(per_thousand(infant_deaths, daily_births)) as infant,
        bool_or(daily_births = 0 and infant_deaths > 1e-6) as has_deaths_without_births
    from staging.cohort_cells
    join staging.daily_births using (source, place, sex, subgroup, birth_month)
    group by source, place, sex, subgroup, death_period
),
monthly as (
    select * from months left join per_daily_birth using (source, place, sex, subgroup, period)
    where not coalesce(has_deaths_without_births, false)
),
-- A year's rate is the mean of its months, weighted by their days.
periods as (
    select period as whole_period, * from monthly
    union all
    select left(period, 4), * from monthly
)
select
    source, place, sex, subgroup, whole_period as period,
    coalesce(sum(early), 0) / sum(days_in(period_start, period_end)) as early_rate,
    coalesce(sum(neonatal), 0) / sum(days_in(period_start, period_end)) as neonatal_rate,
    coalesce(sum(postneonatal), 0) / sum(days_in(period_start, period_end)) as postneonatal_rate,
    coalesce(sum(infant), 0) / sum(days_in(period_start, period_end)) as infant_rate
from periods
group by source, place, sex, subgroup, whole_period
having is_month(whole_period) or count(*) = 12
order by place
