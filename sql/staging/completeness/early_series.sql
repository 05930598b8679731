-- A register's yearly rates in the first week and the first month, beside the later rate, where deaths are not few.
-- grain: source, place, early age and year
-- stored: per source
-- early_age: week or month
-- in_year: the year
-- early_rate: the rate in the first week, or month
-- later_rate: the rate in the rest of the first year, from 28 days where that is known
-- size: the births, as counted or likely
with yearly as (
    select
        source, place, early_age, cast(year(period_start) as integer) as in_year, births, size,
        case early_age when 'week' then enmr else nmr end as early_rate, imr - coalesce(nmr, enmr) as later_rate
    from staging.early_and_later
    cross join (values ('week'), ('month')) as two (early_age)
    where sex = 'total' and is_register and is_year(period) and size * imr >= 20000
),
-- By chance alone, a step's variance is 1,000 times the two rates' sum over the births.
steps as (
    select
        *, power(early_rate - lag(early_rate) over by_year, 2) / nullif(early_rate + lag(early_rate) over by_year, 0) as step
    from yearly
    where early_rate >= 0 and later_rate > 0
    window by_year as (partition by source, place, early_age order by in_year)
),
-- A break would pass for scatter, so the largest step is left out. As in staging.published_sizes, it errs small.
scattered as (
    select
        *, count(step) over same_series as steps,
        1000 * (count(step) over same_series - 1) / (sum(step) over same_series - max(step) over same_series + 1e-9)
            * count(step) over same_series / (count(step) over same_series + 12) as implied_births
    from steps
    window same_series as (partition by source, place, early_age)
)
select
    source, place, early_age, in_year, early_rate, later_rate, births,
    case when births is null and steps >= 7 then greatest(size, least(100000, implied_births)) else size end as size
from scattered
where steps > 0
