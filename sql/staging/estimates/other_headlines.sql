-- The rows of compare.headline_rates that are not conventional.
-- grain: source, place, sex, subgroup, period and indicator
-- stored: per year, with the year before
with open_periods as (
    -- In any other period, every rate of counts gives way to a conventional one.
    select source, place, sex, subgroup, period from rates.counts
    where not is_month(period) and (coalesce(births, 0) = 0 or flag like 'suppressed%'
        or early_deaths + late_deaths + neonatal_deaths + postneonatal_deaths + infant_deaths is null)
),
candidates as materialized (
    select * from staging.other_period_rates where method in ('published', 'survey')
    union all
    select * from staging.other_period_rates
    join open_periods using (source, place, sex, subgroup, period)
    where method not in ('published', 'survey')
    union all
    select approximate.*
    from (
        -- DuckDB takes these rates to be few, and a join alone would hold them all. A test in coalesce stays a test.
        select * from staging.approximate_estimates
        where coalesce(place in (select place from staging.unconventional_years), false)
    ) as approximate
    join staging.unconventional_years using (source, place, sex, subgroup, period)
    where method <> 'age_zero'
),
conventional as (
    select source, place, sex, subgroup, period_start, period_end, indicator, may_headline(source, flag) as has_conventional
    from staging.conventional_estimates
    where not is_month(period) and coalesce(place in (select place from candidates), false)
)
select candidates.*
from candidates
join reference.methods using (method)
left join staging.reproduced_rates using (source, place, sex, subgroup, period, indicator)
left join conventional using (source, place, sex, subgroup, period_start, period_end, indicator)
where may_headline(source, flag) and (has_conventional is not true or (method = 'published' and is_conventional is null))
qualify row_number() over (
    partition by source, place, sex, subgroup, period_start, period_end, indicator
    order by case when method = 'published' and is_conventional is null then 0 else position end, rate
) = 1
