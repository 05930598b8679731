-- Deaths before each exact day that the heaping measures need, from surveys and from any source with single days.
-- grain: source, place, sex, subgroup, period and survey
with tabled as (
    select
        source, place, sex, subgroup, period, period_start, period_end, max(births) as births,
        max(cumulative_deaths) filter (where age_to_days = 3) as d3,
        max(cumulative_deaths) filter (where age_to_days = 5) as d5,
        max(cumulative_deaths) filter (where age_to_days = 7) as d7,
        max(cumulative_deaths) filter (where age_to_days = 8) as d8,
        max(cumulative_deaths) filter (where age_to_days = 10) as d10,
        max(cumulative_deaths) filter (where age_to_days = 12) as d12,
        max(cumulative_deaths) filter (where age_to_days <= 28) as d28
    from rates.bands
    join staging.banded_sources using (source)
    where has_day_7 and age_to_days <= 28
    group by source, place, sex, subgroup, period, period_start, period_end
)
select
    source, place, sex, subgroup, period, period_start, period_end, cast(null as varchar) as survey,
    births, d3, d5, d7, d8, d10, d12, d28 as sample_deaths, d10 - d5 as sample_days_5_to_9
from tabled
where d5 + d7 + d8 + d10 is not null
union all
select
    source, place, 'total', 'all', period, period_start, period_end, survey,
    births, d3, d5, d7, d8, d10, d12, sample_deaths, sample_days_5_to_9
from staging.neonatal_totals
