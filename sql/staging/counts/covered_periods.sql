-- The months and years for which a source's individual deaths are complete.
-- grain: source, place, period and view
-- stored: per source
-- is_cohort: true: the period's births were followed for a year; false: all the period's deaths are there
-- age_to_days: the age in days up to which the deaths are complete
with spans as (
    select
        source, place, age_to_days, month_code(deaths_from) as first_death, month_code(deaths_to) as last_death,
        coalesce(month_code(born_from), month_code(deaths_from) - 12) as first_birth,
        coalesce(month_code(born_to), month_code(deaths_to)) as last_birth
    from core.coverage
),
months as (
    select *, unnest(generate_series(first_death - 12, last_death)) as code from spans
),
-- An infant dies 0 to 12 calendar months after the month of birth. Several files may cover those 13 lags between them.
lags as (
    select source, place, code, false as is_cohort, age_to_days, code - last_birth as shortest,
        code - first_birth as longest
    from months
    where code >= first_death
    union all
    select source, place, code, true, age_to_days, first_death - code, last_death - code
    from months
    where code between first_birth and last_birth
),
complete_months as (
    select source, place, month_start(code) as period_start, is_cohort, min(age_to_days) as age_to_days
    from lags
    where shortest <= 12 and longest >= 0
    group by source, place, code, is_cohort
    having bit_or((2 << cast(least(longest, 12) as integer)) - (1 << cast(greatest(shortest, 0) as integer))) = 8191
)
select source, place, month_text(period_start) as period, period_start, last_day(period_start) as period_end, is_cohort,
    age_to_days
from complete_months
union all
select source, place, cast(year(period_start) as varchar), min(period_start), year_end(min(period_start)), is_cohort,
    min(age_to_days)
from complete_months
group by source, place, year(period_start), is_cohort
having count(*) = 12
