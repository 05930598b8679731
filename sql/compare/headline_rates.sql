-- The one rate that stands for a source: its published rate, unless its own counts give that by the conventional
-- formula; otherwise the first method that it allows, in the order of reference.methods.
-- grain: source, place, sex, subgroup, period and indicator
-- stored: per source
with reproduced as (
    select source, place, sex, subgroup, period, indicator, true as is_conventional
    from compare.diagnosis
    where counts_source = source and closest_method = 'conventional' and is_reproduced
)
select rates.*
from staging.period_rates as rates
join reference.methods using (method)
left join reproduced using (source, place, sex, subgroup, period, indicator)
where method <> 'age_zero' and coalesce(flag, '') not like 'suppressed%'
    -- A publisher's input series are not its estimates.
    and source not like '%-inputs'
qualify row_number() over (
    partition by source, place, sex, subgroup, period_start, period_end, indicator
    order by case when method = 'published' and is_conventional is null then 0 else position end, rate
) = 1
order by place
