-- An infant rate outside anything on record, beyond chance: the usual sign of a wrong unit.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'The ' || method || ' infant rate is ' || hundredths_text(rate)
    || ' per 1,000, where known populations lie between 1 and about 500. '
    || case when rate < 1 then 'Most deaths are missing, or a unit is wrong.'
        else 'Births are missing, or a unit is wrong.' end as message
from staging.main_rates
where indicator = 'imr' and subgroup = 'all' and method in ('conventional', 'published') and rate <= 1000
    and is_implausible(coalesce(rate_low, rate), coalesce(rate_high, rate))
