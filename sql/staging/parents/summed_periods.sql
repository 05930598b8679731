-- The months and years for which the individual deaths of all a parent's parts are complete.
-- grain: source, place, period and view
-- stored: per source
with sizes as (
    select source, state, count(*) as named from staging.parent_parts group by source, state
),
-- A file that covers a state covers every town that the source names in it, and those that it does not had no death.
whole_states as (
    select distinct source, region as state, true as is_whole
    from raw.coverage
    where place is null and deaths_from is not null
),
states as (
    select
        source, state, is_town, country, states, period, period_start, period_end, is_cohort,
        min(age_to_days) as age_to_days
    from staging.parent_parts
    join staging.covered_periods using (source, place)
    join sizes using (source, state)
    left join whole_states using (source, state)
    group by source, state, is_town, country, states, period, period_start, period_end, is_cohort
    having count(*) filter (where is_needed) = max(needed) or count(is_whole) = max(named)
)
select totals_of(source) as source, state as place, period, period_start, period_end, is_cohort, age_to_days
from states
where is_town
union all
select totals_of(source), country, period, period_start, period_end, is_cohort, min(age_to_days)
from states
where country is not null
group by source, country, period, period_start, period_end, is_cohort
having count(*) = max(states)
