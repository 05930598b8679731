-- More infant deaths than births in a year.
-- In a tiny place, or a subgroup at high risk, last year's births can cause a few.
-- stored: per source
select
    source, place, sex, subgroup, period, 'error' as severity,
    whole_text(coalesce(infant_deaths, neonatal_deaths)) || ' deaths stand against ' || whole_text(births)
    || ' births, so the rate is impossible. Check for swapped columns, or births in thousands (--unit).' as message
from rates.counts
where not is_month(period) and coalesce(infant_deaths, neonatal_deaths) > births + 1
    and (subgroup = 'all' or poisson_low(coalesce(infant_deaths, neonatal_deaths)) > births)
