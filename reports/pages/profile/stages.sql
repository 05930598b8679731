select source, place, period, indicator, rate, rate_low, rate_high, deaths, share
from (
    select *, count(*) over (partition by source, place, period_start, period_end, method) as stages
    from staging.age_stages
    where list_contains($places, place)
)
qualify dense_rank() over (
    partition by place
    order by period is distinct from $period, period_end desc, rate is null, deaths is null, stages desc,
        period_start desc, source, method
) = 1
order by list_position(['enmr', 'lnmr', 'nmr', 'pnmr'], indicator)
