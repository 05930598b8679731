-- The years of individual records with too few deaths to split by month or by fine age band. Nearly every such cell is
-- 0 or 1, so the zeros would give the ones away, and the year's own total would have to go instead.
-- The years of a summed parent are not split either, since each of its cells binds those of all its parts.
with years as (
    select source, place, subgroup, period, infant_deaths, neonatal_deaths from rates.counts where sex = 'total'
    union all
    select source, place, subgroup, period, infant_deaths, neonatal_deaths from staging.cohort_counts where sex = 'total'
)
select source, place, subgroup, left(period, 4) as year
from (
    select source, place, subgroup, period, max(coalesce(infant_deaths, neonatal_deaths)) as deaths
    from years
    semi join staging.record_sources using (source)
    group by all
)
group by all
having coalesce(max(deaths) filter (where is_year(period)), sum(deaths))
    between 0.001 and fewest_to_split(getvariable('smallest_count')) - 0.001
union
from summed_years
