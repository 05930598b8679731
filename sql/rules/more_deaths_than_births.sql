-- More infant deaths than births in a year, beyond what the previous year's births could give a tiny place.
-- stored: per source
select
    source, place, sex, subgroup, period, 'error' as severity,
    whole_text(coalesce(infant_deaths, neonatal_deaths)) || ' deaths stand against ' || whole_text(births)
    || ' births, so the rate is impossible. Check for swapped columns, or births in thousands (--unit).' as message
from rates.counts
where not is_month(period) and coalesce(infant_deaths, neonatal_deaths) > births + 1
