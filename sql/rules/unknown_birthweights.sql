-- Over a tenth of the infant deaths or of the births with no birthweight. England and Wales had 9% of deaths in 2013,
-- and the United States under 1% in 2016.
-- stored: per source
with counted as (
    select
        source, place, period, measure,
        sum(case measure when 'births' then births else infant_deaths end) as events,
        sum(case measure when 'births' then births else infant_deaths end) filter (where category = 'unknown')
            as unknown
    from staging.group_counts
    cross join (values ('births'), ('infant deaths')) as two (measure)
    where dimension = 'birthweight' and sex = 'total' and is_finest
    group by source, place, period, method, measure
    -- A table of the smallest babies alone has no share to judge.
    having max(to_value) > 4000 and min(from_value) < 2500
        and count(*) filter (where category <> 'unknown' and infant_deaths is null and measure <> 'births') = 0
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'warning' as severity,
    whole_text(100 * unknown / events) || '% of the ' || whole_text(events) || ' ' || measure
    || ' have no birthweight, where good registers lack under 10%. The rates by birthweight are too '
    || case measure when 'births' then 'high' else 'low' end || ', most of all for the smallest babies.' as message
from counted
where events > 0 and share_z(unknown / events, 0.1, events) > 3
qualify row_number() over (partition by source, place, period order by measure desc, events desc, unknown) = 1
