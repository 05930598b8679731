-- Which checks for missing deaths a place's data allow, with power enough to have found half of the deaths lost.
-- grain: source and place
-- periods: the periods that have a rate
-- estimates: one source whose survey or estimate it was held against; null if none
-- estimate_years: the years of that comparison
-- own_past: whether it has five years or more with 50 early deaths each
-- peers: whether a panel of other places could have found its early deaths short
-- age_pattern: whether its age pattern could be set against the log-quadratic model
-- survey_deaths: for a survey, the independent infant deaths that its last five years are worth
with lengths as (
    select source, place, count(distinct period) as periods from staging.place_series group by source, place
),
estimates as (
    select source, place, other_source as estimates, span_of_periods(period) as estimate_years
    from staging.against_estimates
    where is_telling
    group by source, place, other_source
    qualify row_number() over (partition by source, place order by count(*) desc, other_source) = 1
),
long_series as (
    select source, place, true as own_past
    from staging.early_series
    where early_rate * size >= 50000
    group by source, place
    having count(distinct in_year) >= 5
),
panelled as (
    select distinct source, place, true as peers
    from models.underregistration
    where age_from_days = 0 and subgroup = 'all' and expected_low > expected_rate / 2
        and anchor_rate between lowest_x and highest_x and not (is_found and panel = 'earlier years')
),
patterned as (
    select distinct source, place, true as age_pattern from staging.pattern_shortfalls
),
surveyed as (
    select source, place, max(sample_size) as survey_deaths from staging.age_splits where method = 'survey'
    group by source, place
)
select
    source, place, coalesce(periods, 0) as periods, estimates, estimate_years, own_past is not null as own_past,
    peers is not null as peers, age_pattern is not null as age_pattern, survey_deaths
from core.places
left join lengths using (source, place)
left join estimates using (source, place)
left join long_series using (source, place)
left join panelled using (source, place)
left join patterned using (source, place)
left join surveyed using (source, place)
