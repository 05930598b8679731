-- The detail that each family of counts by birth period may show. A cohort's deaths fall in two years, and its
-- difference from a year's deaths rests on the Lexis triangles, so it shows no more than any of those.
with own as (
    select source, place, family_of(sex, subgroup, period) as family,
        detail_allowed(births, early_deaths, null, neonatal_deaths, postneonatal_deaths, infant_deaths) as detail
    from staging.cohort_counts
    union all
    select source, place, family_of(sex, subgroup, period),
        detail_allowed(null, early_deaths, null, neonatal_deaths, postneonatal_deaths, infant_deaths)
    from staging.triangles
    union all
    select * from period_detail
),
lowest as (
    select source, place, family, min(detail) as detail from own where is_year(family.years) group by all
)
select fine.source, fine.place, fine.family, min(other.detail) as detail
from lowest as fine
join lowest as other
    on other.source = fine.source and other.place = fine.place
        and other.family.splits & fine.family.splits = other.family.splits
        and other.family.years::integer - fine.family.years::integer in (0, 1)
group by all
