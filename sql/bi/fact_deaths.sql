-- Infant deaths in cells that never overlap within a source, so they are safe to sum there. Filter to one source.
-- grain: source, place, period, sex, subgroup and age group
-- period_key: the key of bi.dim_period
-- sex: male or female; total only where the source's sexes do not add up to it
-- age_group: early neonatal, late neonatal or postneonatal; neonatal or infant for deaths that cannot be split further
-- deaths: deaths, except those that other places' rows already count
-- deaths_of_aggregate: the deaths of such a place, kept apart so that no sum counts a death twice
with usable as (
    select
        *,
        coalesce(neonatal_deaths + postneonatal_deaths <= amount + 0.5, false) as splits_month,
        coalesce(early_deaths <= neonatal_deaths, false) as splits_week
    from staging.additive_counts
    where measure = 'deaths'
),
split as (
    select
        source, place, period_start, period_end, sex, subgroup, age_group, is_counted,
        case
            when age_group = 'infant' and not splits_month then amount
            when not splits_month then null
            when age_group = 'infant' and abs(amount - neonatal_deaths - postneonatal_deaths) > 1e-6
                then amount - neonatal_deaths - postneonatal_deaths
            when age_group = 'postneonatal' then postneonatal_deaths
            when age_group = 'neonatal' and not splits_week then neonatal_deaths
            when age_group = 'early neonatal' and splits_week then early_deaths
            when age_group = 'late neonatal' and splits_week then neonatal_deaths - early_deaths
        end as amount
    from usable
    cross join (values ('early neonatal'), ('late neonatal'), ('neonatal'), ('postneonatal'),
        ('infant')) as five (age_group)
)
select
    source, place, period_key(period_start, period_end) as period_key, sex, subgroup, age_group,
    case when is_counted then amount end as deaths,
    case when not is_counted then amount end as deaths_of_aggregate
from split
where amount is not null
