-- The rate that leads each place's profile. It is the infant rate where there is one; from a source that is not found
-- faulty; within five years of the newest; and then from counts or a survey rather than published.
-- A null argument narrows nothing.
-- parameters: only_source, only_place, only_period
with latest as (
    select
        *, count(*) over (partition by source, place, indicator) as periods,
        max(year(period_end)) over (partition by place, indicator) as newest_year
    from staging.place_rates
    where sex = 'total' and indicator in ('nmr', 'imr', 'u5mr') and place = coalesce(only_place, place)
        and coalesce(only_source, source) in (source, replace(source, ': totals', ''))
    qualify row_number() over (
        partition by source, place, indicator
        order by period is distinct from only_period, period_end desc, period_start desc
    ) = 1
)
select latest.*, verdict, reason, count(*) over (partition by place, indicator) as sources
from latest
left join (select source, place, verdict, reason from quality.verdicts) as verdicts using (source, place)
qualify row_number() over (
    partition by place
    order by indicator <> 'imr', indicator, period is distinct from only_period, coalesce(verdict = 'faulty', false),
        year(period_end) < newest_year - 5, method = 'published', period_end desc, periods desc, deaths desc, source
) = 1
