-- Each place's series of each indicator, for both sexes and all subgroups together.
-- A survey gives one point: its last five years, with Hill and Choi's adjusted rates for the neonatal period.
-- grain: source, place, indicator and period
-- stored: per source
-- time: the middle of the period, in years
-- definition_changed: true where earlier stillbirths were counted under another definition, and are left out
with whole_histories as (
    select source, survey from survey.surveys where history_months > 72 and not has_error
),
stillbirths as (
    select
        *, first_value(definition) over (
            partition by source, place, indicator, method order by period_end desc, period_start desc
        ) as latest_definition
    from rates.stillbirths
    where sex = 'total' and subgroup = 'all' and not is_month(period) and is_main
),
redefined as (
    select
        *, max(case when definition <> latest_definition then period_end end)
            over (partition by source, place, indicator, method) as changed_after
    from stillbirths
),
any_method as (
    select
        source, place, period, period_start, period_end, indicator, method, rate, deaths, denominator,
        false as definition_changed
    from staging.main_rates
    where sex = 'total' and subgroup = 'all' and method in ('conventional', 'cohort', 'published') and rate is not null
    union all
    select
        source, place, period, period_start, period_end, indicator, method, rate, deaths, denominator,
        changed_after is not null
    from redefined
    where changed_after is null or period_start > changed_after
),
lengths as (
    select source, place, indicator, method, count(*) as figures from any_method group by source, place, indicator, method
),
-- One method for a whole series, so that a change of method is not taken for a trend.
-- A few years of counts do not displace a long published series.
preferred as (
    select source, place, indicator, min_by(method, position + case when figures < 5 then 100 else 0 end) as method
    from lengths
    join reference.methods using (method)
    group by source, place, indicator
),
registered as (
    select *, year(period_start) as first_year, year(period_end) - year(period_start) + 1 as years
    from any_method
    join preferred using (source, place, indicator, method)
),
-- A run of years gives way to any shorter period that overlaps it.
runs as (
    select * from registered
    where years > 1 and not exists (
        select 1 from registered as shorter
        where shorter.source = registered.source and shorter.place = registered.place
            and shorter.indicator = registered.indicator and shorter.years < registered.years
            and shorter.period_start <= registered.period_end and shorter.period_end >= registered.period_start
    )
    window by_year as (partition by source, place, indicator, years order by first_year)
    qualify deaths is null or clear_of_neighbours(first_year, years, min(first_year) over by_year,
        lag(first_year) over by_year, lead(first_year) over by_year)
),
surveyed as (
    select source, survey, place, period, period_start, period_end, indicator, rate
    from survey.neonatal_rates
    where adjustment = 'adjusted'
    union all
    select source, survey, place, period, period_start, period_end, indicator, rate
    from survey.rates
    where years_before = '0-4' and dimension = 'total' and indicator <> 'nmr' and exposed >= 250
),
points as (
    select source, place, period, period_start, period_end, indicator, method, rate, deaths, denominator,
        definition_changed
    from (select * from registered where years = 1 union all select * from runs) as periods
    union all
    select source, place, period, period_start, period_end, indicator, 'survey', rate, null, null, false
    from surveyed
    join whole_histories using (source, survey)
    where rate is not null
)
select *, 1900 + (month_code(period_start) + month_code(period_end) - 1) / 24 as time from points
