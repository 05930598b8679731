-- A published rate times the births gives the deaths, whichever source has those.
-- slack: how far the rate's rounding may have moved them
with born as (
    select source, place, sex, subgroup, period, period_start, period_end, births, neonatal_days
    from rates.counts
    where births is not null
),
periods as (
    select distinct source, place, sex, subgroup, period, period_start, period_end from core.published_rates
),
candidates as (
    select periods.*, born.source as births_source, births, neonatal_days
    from periods
    join born using (place, sex, subgroup, period)
    union all
    select periods.*, born.source, sum(births), max(neonatal_days)
    from periods
    join born using (place, sex, subgroup)
    where length(periods.period) = 9 and is_year(born.period)
        and born.period_start between periods.period_start and periods.period_end
    group by all
    having count(*) = year(periods.period_end) - year(periods.period_start) + 1
),
chosen as (
    select * from candidates
    qualify row_number() over (
        partition by source, place, sex, subgroup, period order by births_source <> source, births_source, births
    ) = 1
)
select
    source, place, sex, subgroup, period, indicator, age_from_days, age_to_days, births_source,
    case when indicator is null then age_key(age_from_days, age_to_days) else age_of(indicator, neonatal_days) end as age,
    rate * births / 1000 as deaths, (coalesce(rate_step, 0.1) / 2 * births / 1000 + 0.001) as slack
from core.published_rates
left join chosen using (source, place, sex, subgroup, period)
