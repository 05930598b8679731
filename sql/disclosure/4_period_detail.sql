-- The detail that each family of period counts may show; 4 allows the finest age bands.
with counts as (
    select
        source, place, sex, subgroup, period, births, early_deaths as early, late_deaths as late,
        neonatal_deaths as neonatal, postneonatal_deaths as postneonatal, infant_deaths as infant
    from rates.counts
),
-- What a total leaves over from its parts, such as the deaths of unknown sex, is a count too.
signed as (
    select source, place, 'a sex' as sex, subgroup, period, sex = 'total' as is_total,
        counts.* exclude (source, place, sex, subgroup, period) from counts
    union all
    select source, place, sex, 'a subgroup', period, subgroup = 'all',
        counts.* exclude (source, place, sex, subgroup, period) from counts
    union all
    select source, place, sex, subgroup, left(period, 4) || '-00', is_year(period),
        counts.* exclude (source, place, sex, subgroup, period)
    from counts
    where is_year(period) or is_month(period)
),
leftovers as (
    select
        source, place, sex, subgroup, period,
        sum(columns(['births', 'early', 'late', 'neonatal', 'postneonatal', 'infant']) * case when is_total then 1
            else -1 end)
    from signed
    group by source, place, sex, subgroup, period
    having bool_or(is_total) and not bool_and(is_total)
    union all
    -- Subgroups may be of several kinds, so each one's own complement counts as well.
    select
        source, place, sex, part.subgroup, period, whole.births - part.births, whole.early - part.early,
        whole.late - part.late, whole.neonatal - part.neonatal, whole.postneonatal - part.postneonatal,
        whole.infant - part.infant
    from counts as part
    join counts as whole using (source, place, sex, period)
    where whole.subgroup = 'all' and part.subgroup <> 'all'
),
small_bands as (
    select source, place, sex, subgroup, period
    from rates.bands
    join counts using (source, place, sex, subgroup, period)
    group by source, place, sex, subgroup, period, infant
    having bool_or(is_small(deaths)) or is_small(infant - sum(deaths))
    union
    select source, place, 'male', subgroup, period
    from rates.bands
    group by source, place, subgroup, period, age_from_days
    having count(deaths) = 3 and is_small(sum(case when sex = 'total' then deaths else -deaths end))
),
rows as (
    select source, place, sex, subgroup, period, coalesce(infant, neonatal) as size,
        detail_allowed(births, early, late, neonatal, postneonatal, infant) as allowed
    from (select * from counts union all select * from leftovers)
),
families as (
    select
        source, place, family_of(sex, subgroup, period) as family, sum(abs(size)) as size,
        min(case when allowed = 3 and small_bands.source is null then 4 else allowed end) as detail
    from rows
    left join small_bands using (source, place, sex, subgroup, period)
    group by all
),
-- Where a source has totals over places, the smallest other place of the region and of the source is withheld as well.
ranked as (
    select
        source, place, family, size, by_region, case when by_region then region end as area,
        min(detail) over neighbours as lowest,
        row_number() over (neighbours order by detail, size, place) as turn
    from families
    join core.places using (source, place)
    cross join (values (true), (false)) as scopes (by_region)
    where (source, place) not in (select (source, place) from staging.overlapping_places)
        and source in (select source from staging.overlapping_places semi join core.places using (source, place))
    window neighbours as (partition by source, family, by_region, case when by_region then region end)
),
lowered as (
    select source, place, family, detail from families
    union all
    select source, place, family, lowest from ranked where turn > 1
    qualify row_number()
        over (partition by source, family, by_region, area order by coalesce(size, 0) = 0, size, place) = 1
)
-- A family shows no more than any coarser one. A run of years that overlaps another period shows no deaths.
select
    fine.source, fine.place, fine.family,
    min(case when other.family.years = fine.family.years then other.detail else least(0, other.detail) end) as detail
from families as fine
join lowered as other
    on other.source = fine.source and other.place = fine.place
        and other.family.splits & fine.family.splits = other.family.splits
        and left(other.family.years, 4) <= right(fine.family.years, 4)
        and right(other.family.years, 4) >= left(fine.family.years, 4)
where other.family.years = fine.family.years or not is_year(fine.family.years)
group by all
