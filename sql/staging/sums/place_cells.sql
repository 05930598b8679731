-- rates.counts cut into cells that never overlap within a place.
-- grain: source, measure, place, sex, subgroup and period
select
    source, measure, place, sex, subgroup, period, period_start, period_end, whole_period, amount,
    births, early_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths
from staging.measured_counts
join (select source, measure, place, subgroup, whole_period, coarseness from staging.place_grains) as grains
    using (source, measure, place, subgroup, whole_period, coarseness)
where amount is not null
