-- A share of deaths in the first week, or else month, that few complete registers have at the same infant rate.
-- stored: per source
select
    source, place, 'total' as sex, 'all' as subgroup, period, severity,
    'Only ' || whole_text(100 * early_share) || '% of infant deaths fall in the first ' || early_age
    || '. At an infant rate of ' || tenths_text(imr) || ', '
    || case severity
        when 'warning' then 'no population behind the log-quadratic model has under ' || whole_text(100 * lowest_share)
        else 'one population in 40 behind the log-quadratic model has under ' || whole_text(100 * low_share)
    end || '%. '
    || coalesce('Later mortality implies a rate of ' || tenths_text(expected_rate) || ' (' || tenths_text(expected_low)
        || ' to ' || tenths_text(expected_high) || ') at that age, against ' || tenths_text(early_rate)
        || ' registered. ', '')
    || 'Early deaths may be missing, but the age pattern alone does not show it.' as message
from staging.pattern_shortfalls
where severity is not null
