-- A survey's deaths heaped on 12 months, beyond chance.
-- stored: per source
select
    source, place, 'total' as sex, 'all' as subgroup, cast(null as varchar) as period, 'warning' as severity,
    'In ' || survey || ', 12 months has ' || tenths_text(heaping_index)
    || ' times the mean deaths of months 10 to 14, and '
    || whole_text(reported_one_year)
    || ' more deaths are given only as "1 year". If half of the excess at 12 months belongs in the first year, '
    || 'the infant rate is ' || tenths_text(coalesce(50 * excess_share, 0))
    || '% too low. The under-five rate is not affected.' as message
from quality.heaping_12_months
where heaping_index >= 1.5 and z_score > 3
