-- A published rate that its own source's counts do not give by any formula. It is only a note where provisional counts
-- could explain the gap: within 2%, or within one standard error of the deaths, besides the rounding.
-- stored: per source
select
    source, place, sex, subgroup, period,
    case
        when miss > greatest(0.05, rounding) + greatest(0.02 * rate, per_thousand(sqrt(deaths + 1), denominator))
            then 'warning'
        else 'note'
    end as severity,
    'The published ' || upper(indicator) || ' of ' || hundredths_text(published_rate) || ' for ' || period
    || ' does not follow from the source''s counts by any formula. The closest is ' || replace(method, '_', ' ')
    || ', at ' || hundredths_text(rate) || ', so it rests on other counts or holds an error.' as message
from (
    select *, row_number() over (partition by source, place, sex, subgroup, period, indicator
        order by miss, position) as turn
    from staging.formula_matches
    where counts_source = source
) as ranked
where turn = 1 and not is_match
