-- A published infant mortality rate that is really the age-zero death rate.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'The published infant mortality rate of ' || hundredths_text(published_rate) || ' for ' || period
    || ' is the age-zero death rate: deaths over the mid-year population, not over births.'
    || coalesce(
        ' It lies ' || tenths_text(abs(overstatement_percent)) || '% '
        || case when overstatement_percent > 0 then 'above' else 'below' end
        || ' the conventional rate of ' || hundredths_text(conventional_rate) || '.',
        ''
    ) as message
from compare.diagnosis
where counts_source = source and best_method = 'age_zero'
