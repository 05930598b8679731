-- The latest deaths by each list, from the source that has most of them.
with causes as (
    select *, sum(deaths) over (partition by source, place, period, list, method) as all_deaths
    from rates.by_cause
    where list_contains($places, place) and sex = 'total' and subgroup = 'all' and indicator = 'imr' and deaths > 0
        and not is_month(period) and code is distinct from 'unmatched'
        and case list
            when 'nchs130' then rank is not null
            when 'brazil_avoidable' then code = '1'
            else is_finest
        end
)
select source, place, period, list, code, cause, method, deaths, share, rate, rate_low, rate_high, rank, flag
from causes
qualify dense_rank() over (
    partition by place, list
    order by period is distinct from $period, period_end desc, rate is null, all_deaths desc, source, period, method
) = 1
order by list, regexp_matches(lower(cause), '^(all )?other|residual|^remainder|^demais|^restante'), deaths desc, cause
