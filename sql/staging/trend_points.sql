-- The rates that trends are fitted to, each at the middle of the period that it measures.
-- A survey gives one point: its last five years, with Hill and Choi's adjusted rates for the neonatal period.
-- grain: source, place, period and indicator
-- stored: per source
-- time: the middle of the period, in years
-- is_survey: whether the point comes from birth histories
with whole_histories as (
    select source, survey from survey.surveys where history_months > 72 and not has_error
),
points as (
    select source, place, period_start, period_end, indicator, rate, false as is_survey
    from staging.period_rates
    join reference.methods using (method)
    where sex = 'total' and subgroup = 'all' and method not in ('survey', 'age_zero')
    -- One method for a whole series, so that a change of method is not taken for a trend.
    qualify position = min(position) over (partition by source, place, indicator)
    union all
    select source, place, period_start, period_end, indicator, rate, true
    from survey.neonatal_rates
    join whole_histories using (source, survey)
    where adjustment = 'adjusted'
    union all
    select source, place, period_start, period_end, indicator, rate, true
    from survey.rates
    join whole_histories using (source, survey)
    where years_before = '0-4' and dimension = 'total' and indicator <> 'nmr' and exposed >= 250
)
select
    source, place, region, period_start, period_end, indicator, rate, is_survey,
    1900 + (month_code(period_start) + month_code(period_end) - 1) / 24 as time
from points
join core.places using (source, place)
where rate is not null
-- An aggregate would count its members twice.
qualify kind <> 'aggregate' or bool_and(kind = 'aggregate') over (partition by source)
