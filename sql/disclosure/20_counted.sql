-- Every count that the copy could show. A new relation of counts adds its own here, and asks `withheld` what to blank.
-- measure: what is counted. Sums are sought within one measure
-- age: all, unknown, or an age_key
-- cohort: all for a period's events; born this year or born last year for a triangle; followed for a period's births
-- worth: how much it is missed, against another count of its size
-- at_least: what the presence of other rows tells of it, as with at_most: records have age bands from 20 deaths
-- is_too_fine: true where it goes whatever its size, zero too
with wide as (
    select source, place, sex, subgroup, period, 'all' as cohort, early_deaths, late_deaths, neonatal_deaths,
        postneonatal_deaths, infant_deaths, unknown_age_deaths, births, population, neonatal_days, from_records
    from rates.counts
    union all by name
    select source, place, sex, subgroup, period, early_deaths, triangles.neonatal_deaths, postneonatal_deaths,
        infant_deaths, neonatal_days,
        case when birth_year::varchar = period then 'born this year' else 'born last year' end as cohort
    from staging.triangles
    left join (select source, place, sex, subgroup, period, neonatal_days from rates.counts)
        using (source, place, sex, subgroup, period)
    union all by name
    select source, place, sex, subgroup, period, 'followed' as cohort, early_deaths, neonatal_deaths,
        postneonatal_deaths, infant_deaths, neonatal_days
    from staging.cohort_counts
),
long as (
    unpivot wide
    on early_deaths as enmr, late_deaths as lnmr, neonatal_deaths as nmr, postneonatal_deaths as pnmr,
        infant_deaths as imr, unknown_age_deaths as unknown, births, population
    into name item value amount
),
listed as (
    select
        source, case when item in ('births', 'population') then item else 'deaths' end as measure,
        place, sex, subgroup, period, case item when 'unknown' then item else age_of(item, neonatal_days) end as age,
        cohort, item, amount, case when cohort <> 'all' or item = 'unknown' then 0.3 else 1 end as worth,
        -- The sizes at which other rows appear.
        case when from_records and is_year(period) and item in ('imr', 'nmr')
            then [20, fewest_to_split(getvariable('smallest_count'))] end as edges
    from long
    union all by name
    select source, 'deaths' as measure, place, sex, subgroup, period, age_key(age_from_days, age_to_days) as age,
        'all' as cohort, 'band' as item, deaths as amount, 0.3 as worth
    from rates.bands
    where deaths is not null
)
select
    listed.* exclude (edges, year),
    list_max(list_filter(edges, lambda edge: edge <= amount)) as at_least,
    list_min(list_filter(edges, lambda edge: edge > amount)) - 1 as at_most,
    (thin_years.year is not null and measure = 'deaths' and (is_month(period) or item = 'band'))
        or (summed_years.year is not null and (is_month(period) or cohort like 'born %')) as is_too_fine
from (select *, case when length(period) < 9 then left(period, 4) end as year from listed) as listed
left join thin_years using (source, place, subgroup, year)
left join summed_years using (source, place, subgroup, year)
