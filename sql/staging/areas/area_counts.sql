-- The counts that small areas are fitted to: each period as loaded, and each set's latest three and five years pooled.
-- grain: source, parent, indicator, period and place
-- span: as loaded, last 3 or last 5
with counted as (
    select source, place, period, period_start, period_end, indicator, method, deaths, denominator as births
    from staging.main_rates
    where sex = 'total' and subgroup = 'all' and method in ('conventional', 'cohort') and deaths is not null
        and indicator in ('nmr', 'pnmr', 'imr')
),
-- A year without births has no rate, yet is no gap in a run of years.
barren as (
    select source, place, period, period_start, period_end, indicator, cast(null as varchar) as method, deaths, births
    from staging.indicator_counts
    where sex = 'total' and subgroup = 'all' and births = 0 and is_year(period) and indicator in ('nmr', 'pnmr', 'imr')
),
members as (
    select * from (select * from counted union all select * from barren) as either_kind
    join staging.area_members using (source, place)
),
-- Conventional rates, unless the source has only those of cohorts.
preferred as (select source, indicator, max(method) as best_method from members group by source, indicator),
loaded as (select * from members join preferred using (source, indicator) where method is null or method = best_method),
latest as (
    select source, parent, indicator, max(year(period_start)) as last_year
    from loaded
    where is_year(period) and births > 0
    group by source, parent, indicator
),
pooled as (
    select
        source, parent, place, is_shown, indicator, max(method) as method, 'last ' || years as span,
        years_text(min(period_start), max(period_end)) as period, min(period_start) as period_start,
        max(period_end) as period_end, sum(deaths) as deaths, sum(births) as births
    from loaded
    join latest using (source, parent, indicator)
    cross join (values (3), (5)) as lengths (years)
    where is_year(period) and year(period_start) between last_year - years + 1 and last_year
    group by source, parent, place, is_shown, indicator, years
    having count(*) = years
),
runs as (
    select distinct source, parent, indicator, period from loaded where not is_year(period)
)
select source, parent, place, is_shown, indicator, method, 'as loaded' as span, period, period_start, period_end, deaths,
    births
from loaded
where births > 0
union all
select * from pooled
where births > 0 and not exists (
    select 1 from runs
    where runs.source = pooled.source and runs.parent = pooled.parent and runs.indicator = pooled.indicator
        and runs.period = pooled.period
)
