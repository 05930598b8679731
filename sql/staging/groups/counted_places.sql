-- Which places and periods enter the sums of bi's facts by group and by cause, and of stillbirths. They are those of
-- the other facts, but a place gives way only to parts that have the same breakdown. A source has one method for each.
-- grain: source, fact, breakdown, place, sex and period
-- fact: groups, causes or stillbirths
-- breakdown: the dimension; empty for causes and stillbirths
-- is_counted: false where other places' rows already count it, as those of NAME do for `NAME: totals`
with present as (
    select source, 'groups' as fact, dimension as breakdown, place, sex, period, method,
        count(infant_deaths) > 0 as has_deaths
    from staging.group_counts
    where is_finest
    group by source, dimension, place, sex, period, method
    union all
    select distinct source, 'causes', '', place, sex, period, method, true
    from staging.cause_cells
    where subgroup = 'all' and indicator = 'imr' and not is_tangled
    union all
    select distinct source, 'stillbirths', '', place, sex, period, 'conventional', true
    from staging.stillbirth_counts
    where subgroup = 'all' and not is_month(period) and stillbirths is not null
),
chosen as (
    select
        *, cast(left(period, 4) as integer) as first_year, cast(right(period, 4) as integer) as last_year
    from present
    qualify method
        = coalesce(max(case when has_deaths then method end) over (partition by source, fact, breakdown), method)
        and (sex = 'total') = bool_or(sex = 'total') over (partition by source, fact, breakdown, place, period, method)
),
spans as (
    select distinct source, fact, breakdown, first_year, last_year from chosen
),
-- A run of years gives way to any shorter period that overlaps it, and of rolling runs some are kept end to end.
clear_spans as (
    select source, fact, breakdown, own.first_year, own.last_year
    from spans as own
    join spans as other using (source, fact, breakdown)
    group by source, fact, breakdown, own.first_year, own.last_year
    having not bool_or(other.last_year - other.first_year < own.last_year - own.first_year
        and other.first_year <= own.last_year and other.last_year >= own.first_year)
),
kept_spans as (
    select * from clear_spans
    window by_year as (partition by source, fact, breakdown, last_year - first_year order by first_year)
    qualify clear_of_neighbours(first_year, last_year - first_year + 1, min(first_year) over by_year,
        lag(first_year) over by_year, lead(first_year) over by_year)
),
shares as (
    select source, place, whole_period as period, min_by(share, measure <> 'deaths') as share
    from staging.place_shares
    where measure <> 'both'
    group by source, place, whole_period
),
candidates as (
    select chosen.*, share, coalesce(share in ('counted', 'overfull', 'shared out'), true) as may_count
    from chosen
    join kept_spans using (source, fact, breakdown, first_year, last_year)
    left join shares using (source, place, period)
),
holding as (
    select distinct source, fact, breakdown, holder as place, period, true as has_parts
    from candidates
    join staging.place_holders using (source, place)
    where may_count
)
select
    source, fact, breakdown, place, sex, period, method,
    may_count and has_parts is null and source not in (select totals_of(source) from core.sources) as is_counted
from candidates
left join holding using (source, fact, breakdown, place, period)
