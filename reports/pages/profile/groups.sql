-- For each dimension, the latest figures that compare two groups or more.
with sets as (
    select *, count(*) over same_set as groups, sum(deaths) over same_set as all_deaths
    from staging.group_standing
    where list_contains($places, place)
    window same_set as (partition by source, place, period, dimension, method)
)
select
    source, place, period, dimension, category, is_finest, method, rate, rate_low, rate_high, deaths, denominator,
    reference, reference_rate, rate_ratio, ratio_low, ratio_high, excess_deaths, standing, unknown_share, flag,
    from_value, to_value
from sets
where groups > 1
qualify dense_rank() over (
    partition by place, dimension
    order by period is distinct from $period, period_end desc, method = 'published', method desc, groups desc,
        all_deaths desc, source, period
) = 1
order by dimension, position, category not like '<%', category
