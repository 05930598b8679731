-- A published rate that its own source's counts do not give, or give only as the age-zero death rate.
-- stored: per source
select
    source, place, sex, subgroup, period,
    case when best_method = 'age_zero' or abs(published_rate - closest_rate) > 0.02 * closest_rate then 'warning' else 'note' end as severity,
    'The published ' || upper(indicator) || ' of ' || hundredths_text(published_rate) || ' for ' || period || case
        when best_method = 'age_zero' then ' is the age-zero death rate: deaths over the mid-year population, not over births.'
        else ' does not follow from the source''s counts by any formula; the closest is ' || closest_method || ', at ' || hundredths_text(closest_rate) || '.'
    end
    || coalesce(
        ' It lies ' || tenths_text(abs(overstatement_percent)) || '% ' || case when overstatement_percent > 0 then 'above' else 'below' end
        || ' the conventional rate of ' || hundredths_text(conventional_rate) || '.',
        ''
    ) as message
from compare.diagnosis
where counts_source = source and coalesce(best_method, 'age_zero') = 'age_zero'
