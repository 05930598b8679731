-- Many infant deaths with no age.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    whole_text(unknown_age_deaths) || ' of ' || whole_text(infant_deaths)
    || ' infant deaths have no age. They count in the infant rate, '
    || 'but the neonatal and postneonatal rates are about ' || whole_text(100 * unknown_age_deaths / infant_deaths)
    || '% too low.' as message
from rates.counts
where sex = 'total' and not is_month(period) and neonatal_deaths is not null
    and poisson_low(unknown_age_deaths) > 0.05 * infant_deaths
