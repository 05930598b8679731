-- A published rate that its own source's counts do not give by any formula.
-- stored: per source
select
    source, place, sex, subgroup, period,
    case when abs(published_rate - closest_rate) > 0.02 * closest_rate + 0.05 then 'warning'
        else 'note' end as severity,
    'The published ' || upper(indicator) || ' of ' || hundredths_text(published_rate) || ' for ' || period
    || ' does not follow from the source''s counts by any formula. The closest is ' || replace(closest_method, '_', ' ')
    || ', at '
    || hundredths_text(closest_rate) || ', so it rests on other counts or holds an error.' as message
from compare.diagnosis
where counts_source = source and best_method is null
