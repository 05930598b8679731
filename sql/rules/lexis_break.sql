-- A jump in the share of deaths born the year before, which distorts the cohort that lies across it.
-- stored: per source
select
    source, place, 'total' as sex, subgroup, period, 'warning' as severity,
    'The share of infant deaths born the year before goes from ' || tenths_text(100 * share_before) || '% in ' || period
    || ' to ' || tenths_text(100 * share_after) || '% the next year, which neither chance nor births explain. Unless a '
    || 'crisis does, the split was estimated in one of them or is wrong, and the cohort rate of ' || period
    || ' is about ' || whole_text(abs(shift_percent)) || '% too '
    || case when shift_percent < 0 then 'low' else 'high' end || '. The conventional rate is not affected.' as message
from staging.lexis_breaks
where share_before + share_after + shift_percent is not null
