-- The rows of compare.headline_rates that are not conventional.
-- grain: source, place, sex, subgroup, period and indicator
-- stored: per source
with reproduced as (
    select source, place, sex, subgroup, period, indicator, true as is_conventional
    from compare.diagnosis
    where counts_source = source and closest_method = 'conventional' and is_reproduced
),
candidates as (
    select * from staging.other_period_rates
    union all
    select approximate.*
    from staging.approximate_estimates as approximate
    join staging.unconventional_years using (source, place, sex, subgroup, period)
    where method <> 'age_zero'
),
conventional as (
    select source, place, sex, subgroup, period_start, period_end, indicator, true as has_conventional
    from staging.conventional_estimates
    where not is_month(period) and may_headline(source, flag)
)
select candidates.*
from candidates
join reference.methods using (method)
left join reproduced using (source, place, sex, subgroup, period, indicator)
left join conventional using (source, place, sex, subgroup, period_start, period_end, indicator)
where may_headline(source, flag) and (has_conventional is null or (method = 'published' and is_conventional is null))
qualify row_number() over (
    partition by source, place, sex, subgroup, period_start, period_end, indicator
    order by case when method = 'published' and is_conventional is null then 0 else position end, rate
) = 1
