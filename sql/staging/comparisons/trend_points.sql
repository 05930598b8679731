-- The rates that trends are fitted to, each at the middle of the period that it measures.
-- A survey gives one point: its last five years, with Hill and Choi's adjusted rates for the neonatal period.
-- Places that hold others, and runs of years that hold shorter periods, are left out.
-- grain: source, place, period and indicator
-- stored: per source
-- time: the middle of the period, in years
-- is_survey: whether the point comes from birth histories
with whole_histories as (
    select source, survey from survey.surveys where history_months > 72 and not has_error
),
registered as (
    select
        source, place, period_start, period_end, indicator, rate, deaths, denominator,
        year(period_start) as first_year, year(period_end) - year(period_start) + 1 as years
    from staging.period_rates
    join reference.methods using (method)
    where sex = 'total' and subgroup = 'all' and method not in ('survey', 'age_zero') and rate is not null
    -- One method for a whole series, so that a change of method is not taken for a trend.
    qualify position = min(position) over (partition by source, place, indicator)
),
-- A run of years gives way to any shorter period that overlaps it.
periods as (
    select * from registered
    where years = 1 or not exists (
        select 1 from registered as shorter
        where shorter.source = registered.source and shorter.place = registered.place
            and shorter.indicator = registered.indicator and shorter.years < registered.years
            and shorter.period_start <= registered.period_end and shorter.period_end >= registered.period_start
    )
    window by_year as (partition by source, place, indicator, years order by first_year)
    qualify deaths is null or clear_of_neighbours(first_year, years, min(first_year) over by_year,
        lag(first_year) over by_year, lead(first_year) over by_year)
),
-- A place gives way to its parts, and another version of a place gives way to it.
yields_to as (
    select source, holder as place, place as other from staging.place_holders where main_place(place) <> holder
    union all
    select source, place, holder from staging.place_holders where main_place(place) = holder
    union all
    select upper_level.source, upper_level.place, lower_level.place
    from staging.summed_places as upper_level
    join (
        select source, min(place) as place from staging.summed_places where role = 'part' and area = '' group by source
    ) as lower_level on lower_level.source = upper_level.source
    where upper_level.role = 'level'
),
lengths as (
    select *, count(*) over (partition by source, place, indicator) as figures from periods
),
covered as (
    select distinct
        yields_to.source, yields_to.place, indicator, period_start, period_end, figures > 1 as by_series
    from yields_to
    join lengths on lengths.source = yields_to.source and lengths.place = yields_to.other
),
points as (
    select source, place, period_start, period_end, indicator, rate, deaths, denominator, false as is_survey
    from lengths
    where not exists (
        select 1 from covered
        where covered.source = lengths.source and covered.place = lengths.place
            and covered.indicator = lengths.indicator
            and covered.period_start <= lengths.period_end and covered.period_end >= lengths.period_start
            -- Parts with one point each enter no trend, so they displace no series.
            and (by_series or lengths.figures = 1)
    )
    union all
    select source, place, period_start, period_end, indicator, rate, null, null, true
    from survey.neonatal_rates
    join whole_histories using (source, survey)
    where adjustment = 'adjusted'
    union all
    select source, place, period_start, period_end, indicator, rate, null, null, true
    from survey.rates
    join whole_histories using (source, survey)
    where years_before = '0-4' and dimension = 'total' and indicator <> 'nmr' and exposed >= 250
)
select
    source, place, region, period_start, period_end, indicator, rate, deaths, denominator, is_survey,
    1900 + (month_code(period_start) + month_code(period_end) - 1) / 24 as time
from points
join core.places using (source, place)
where rate is not null
-- An aggregate would count its members twice.
qualify kind <> 'aggregate' or bool_and(kind = 'aggregate') over (partition by source)
