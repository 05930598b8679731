-- A newer survey's past against an older survey of the place, beyond chance. Periods that begin over 16 years back are
-- left out, as the newer survey has only their younger mothers. Of each pair's gaps, the clearest is told.
-- stored: whole
with gaps as (
    select
        *,
        t_as_z(ln(rate / older_rate) / sqrt(power(se / rate, 2) + power(older_se / older_rate, 2)), clusters - 1) as z,
        count(*) over (partition by source, place, survey) as tries
    from staging.survey_overlaps
    where indicator in ('nmr', 'imr', 'u5mr') and months_back <= 192 and se > 0 and older_se > 0
        and rate > 0 and older_rate > 0
),
clearest as (
    select
        *,
        row_number() over (
            partition by source, survey, older_source, older_survey order by round(abs(z), 6) desc, indicator, period
        ) as turn
    from gaps
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'warning' as severity,
    'For the same months, ' || survey || ' puts the ' || name || ' at ' || tenths_text(rate) || ' and ' || older_survey
    || ' (' || older_source || ') at ' || tenths_text(older_rate) || ', which is beyond sampling error. '
    || case when z < 0 then survey else older_survey end
    || ' may leave out or misdate dead children, unless the two samples cover different people.' as message
from clearest
join reference.indicators using (indicator)
where turn = 1 and abs(z) > beyond_chance(2 * tries)
