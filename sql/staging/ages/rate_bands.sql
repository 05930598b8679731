-- The finest published rates by age that do not overlap.
-- grain: source, place, sex, subgroup, period and age band
-- stored: per source
select source, place, sex, subgroup, period, period_start, period_end, indicator, age_from_days, age_to_days, rate
from core.published_rates
where age_to_days <= 365 and rate is not null and sex <> 'unknown'
qualify age_to_days < coalesce(
    min(age_to_days) over (
        partition by source, place, sex, subgroup, period order by age_from_days desc, age_to_days
        rows between unbounded preceding and 1 preceding
    ),
    366
)
