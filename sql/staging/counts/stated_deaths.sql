-- Each indicator's deaths as a table states them, in the sources where that may differ from the sum of the finest bands.
-- grain: source, place, sex, subgroup, period and birth period
-- stored: per year
-- early_deaths: deaths under 7 days
-- late_deaths: deaths from 7 days to the end of the neonatal period
-- neonatal_deaths: deaths in the neonatal period
-- postneonatal_deaths: deaths after the neonatal period and before the first birthday
-- infant_deaths: deaths before the first birthday, those of unknown infant age too
-- inconsistent: true where a subtotal disagrees with its parts
with stated as (
    select
        source, place, sex, subgroup, period, birth_period,
        max(deaths) filter (where age_from_days = 0 and age_to_days = 7) as early_deaths,
        max(deaths) filter (where age_from_days = 7 and age_to_days = 28) as late_deaths,
        max(deaths) filter (where age_from_days = 0 and age_to_days = 28) as neonatal_deaths,
        max(deaths) filter (where age_from_days = 28 and age_to_days = 365) as postneonatal_deaths,
        max(deaths) filter (where age_from_days = 0 and age_to_days = 365) as infant_deaths,
        max(flag) as flag
    from staging.table_cells
    where source in (select source from staging.tangled_sources)
    group by source, place, sex, subgroup, period, birth_period
),
faulty as (
    select distinct source, place, sex, subgroup, period, birth_period
    from staging.subtotals
    where disagrees(deaths, parts_deaths, gap_from_days is null)
)
select stated.*, faulty.source is not null as inconsistent
from stated
left join faulty using (source, place, sex, subgroup, period, birth_period)
