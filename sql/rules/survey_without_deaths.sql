-- A survey in which no infant died, although hundreds were exposed.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'In ' || survey || ', none of ' || whole_text(exposed) || ' infants died in ten years. If the dead children were '
    || 'filtered out of the file, its rates of zero mean nothing.' as message
from survey.rates
where years_before = '0-9' and dimension = 'total' and indicator = 'imr' and rate = 0 and exposed >= 500
