-- A register's rate far below a survey's, or a modelled estimate, of the same place and time.
-- stored: whole
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'warning' as severity,
    'The ' || rate_name || ' rate of ' || tenths_text(rate) || ' is ' || whole_text(100 * rate / other_rate) || '% of '
    || other_name || ', which is ' || tenths_text(other_rate)
    || coalesce(' (' || tenths_text(other_low) || ' to ' || tenths_text(other_high) || ')', '') || '. If that is right, '
    || missing_text(missing_rate, missing_rate_low, missing_rate_high, births) || ' are missing.' as message
from staging.estimate_shortfalls
-- The infant rate if that is short, and an estimate with limits before one without.
qualify row_number() over (
    partition by source, place, period order by indicator, other_low is null, is_survey, other_source
) = 1
