-- rates.counts once for each measure that it has.
-- grain: source, measure, place, sex, subgroup and period
-- measure: births, deaths, or both for the cells that have the two
-- whole_period: the period, or a month's year
-- coarseness: 0 for a sex's month, 1 for a month, 2 for a sex's whole period, 3 for the whole period
-- amount: the births, the infant deaths, or their sum
select
    source, place, sex, subgroup, period, period_start, period_end, measure,
    case when is_month(period) then left(period, 4) else period end as whole_period,
    case when is_month(period) then 0 else 2 end + case when sex = 'total' then 1 else 0 end as coarseness,
    case measure when 'births' then births when 'deaths' then infant_deaths
        else births + infant_deaths end as amount,
    case when measure <> 'deaths' then births end as births,
    case when measure <> 'births' then infant_deaths end as infant_deaths,
    early_deaths, neonatal_deaths, postneonatal_deaths
from rates.counts
cross join (values ('births'), ('deaths'), ('both')) as three (measure)
where measure = 'deaths' or births_from is null  -- Borrowed births are counted in the source that has them.
