-- How much of a period's deaths in an age band each birth month produces, for one birth a day.
-- Every pair of a day of death and an age counts, weighted by the fall of mortality with age:
-- in inverse proportion to age before day 28, and by exp(-0.21 a month) after it.
-- grain: period of death, age band and month of birth
-- birth_month: the first day of the month of birth
-- weight: the weighted count of pairs
with bands as (
    select distinct period_start, period_end, age_from_days, age_to_days from staging.cells_by_month
    where not is_observed
),
ages as (
    select *, unnest(generate_series(cast(floor(age_from_days) as integer),
        cast(ceil(age_to_days) as integer) - 1)) as age
    from bands
),
birth_days as (
    select
        *,
        add_days(period_start, -age) as first_birth, add_days(period_end, -age) as last_birth,
        (least(age + 1, age_to_days) - greatest(age, age_from_days))
        * case when age < 28 then 28.5 / (age + 0.5) else exp(-0.21 * (age - 28) / 30.4375) end as risk
    from ages
),
birth_months as (
    select *, unnest(generate_series(month_code(first_birth), month_code(last_birth))) as code from birth_days
)
select
    period_start, period_end, age_from_days, age_to_days, month_start(code) as birth_month,
    sum(risk * days_in(greatest(first_birth, month_start(code)),
        least(last_birth, last_day(month_start(code))))) as weight
from birth_months
group by period_start, period_end, age_from_days, age_to_days, code
