-- The DHS Program's table C.6: weighted deaths under two years, by the age as reported.
-- grain: source, survey, years before it, and age
-- age: 0 to 23 in months, 24+, Missing (months, but not how many) or 1 year
-- age_months: the age at death in months, where it is under 24
-- percent_neonatal: the period's deaths under one month, as a percentage of those under 12 months
with in_months as (
    select
        *,
        case reported_age_unit
            when 'days' then case when reported_age is null or reported_age <= 30 then 0
                else cast(reported_age // 30 as integer) end
            when 'months' then reported_age
        end as months
    from staging.reported_ages
    where reported_age_unit in ('days', 'months') or (reported_age_unit = 'years' and reported_age = 1)
),
labelled as (
    select
        *, case when months < 24 then months end as age_months,
        case when reported_age_unit = 'years' then '1 year' when months is null then 'Missing' when months >= 24
            then '24+' else cast(months as varchar) end as age
    from in_months
),
summed as (
    select source, place, survey, years_before, age, age_months, sum(deaths) as deaths
    from labelled
    group by source, place, survey, years_before, age, age_months
)
select
    *,
    100 * sum(case when age_months = 0 then deaths else 0 end) over same_period
    / nullif(sum(case when age_months < 12 then deaths end) over same_period, 0) as percent_neonatal
from summed
window same_period as (partition by source, survey, years_before)
