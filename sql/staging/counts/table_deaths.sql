-- Each indicator's deaths from tables: the band as stated, else the sum of the bands that fill it.
-- Where the finest bands add up to the stated infant total, they are trusted over a subtotal that disagrees with them.
-- grain: source, place, sex, subgroup, period and birth period
-- unknown_age_deaths: infant deaths of unknown age, which are in no other band
-- finest_add_up: true where a subtotal disagrees with its parts, but the finest bands add up to the stated infant total
with known as (
    select *, case when deaths is not null then age_to_days - age_from_days end as days from staging.table_bands
),
summed as (
    select
        source, place, sex, subgroup, period, period_start, period_end, birth_period, neonatal_days,
        sum_if_filled(stage = 'early', deaths, days, 7) as early_deaths,
        sum_if_filled(stage = 'late', deaths, days, neonatal_days - 7) as late_deaths,
        sum_if_filled(stage in ('early', 'late', 'neonatal'), deaths, days, neonatal_days) as neonatal_deaths,
        sum_if_filled(stage = 'postneonatal', deaths, days, 365 - neonatal_days) as postneonatal_deaths,
        case when count(*) = count(deaths) then sum_if_filled(true, deaths, days, 365) end as infant_deaths,
        coalesce(sum(deaths) filter (where stage = 'unknown'), 0) as unknown_age_deaths, max(flag) as flag
    from known
    group by source, place, sex, subgroup, period, period_start, period_end, birth_period, neonatal_days
)
select
    source, place, sex, subgroup, period, period_start, period_end, birth_period,
    coalesce(inconsistent and abs(summed.infant_deaths - stated.infant_deaths) <= 0.5, false) as finest_add_up,
    coalesce(case when finest_add_up then summed.early_deaths end, stated.early_deaths,
        summed.early_deaths) as early_deaths,
    coalesce(case when finest_add_up then summed.late_deaths end, stated.late_deaths,
        summed.late_deaths) as late_deaths,
    coalesce(case when finest_add_up then summed.neonatal_deaths end, stated.neonatal_deaths,
        summed.neonatal_deaths) as neonatal_deaths,
    coalesce(case when finest_add_up then summed.postneonatal_deaths end, stated.postneonatal_deaths,
        summed.postneonatal_deaths) as postneonatal_deaths,
    coalesce(stated.infant_deaths, summed.infant_deaths) as infant_deaths,
    unknown_age_deaths, neonatal_days, coalesce(inconsistent, false) as inconsistent,
    coalesce(stated.flag, summed.flag) as flag
from summed
left join staging.stated_deaths as stated using (source, place, sex, subgroup, period, birth_period)
