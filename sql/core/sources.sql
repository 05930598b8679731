-- The sources, and what each holds.
-- grain: source
-- stored: per source
-- holds: the kinds of data in it
-- cells: its rows in the core tables, and those that were summed for it
-- places: its places
-- first_year: its first year
-- last_year: its last year
with kinds as (
    select source, 1 as position, count(*) as cells, min(period_start) as first_day, max(period_end) as final_day
    from staging.all_births group by source
    union all
    select source, 2, count(*), min(period_start), max(period_end) from staging.all_deaths group by source
    union all
    select source, 3, count(*), min(period_start), max(period_end) from staging.all_population group by source
    union all
    select source, 4, count(*), min(period_start), max(period_end) from core.published_rates group by source
    union all
    select source, 5, count(*), month_start(min(interview_cmc)), month_start(max(interview_cmc))
    from core.birth_histories group by source
    union all
    select source, 6, count(*), min(period_start), max(period_end) from staging.all_stillbirths group by source
    union all
    select source, 7, count(*), min(enumerated_on), max(enumerated_on) from core.parities group by source
),
held as (
    select
        source,
        concat_ws(
            ', ',
            max(case when position = 1 then 'births' end), max(case when position = 2 then 'deaths' end),
            max(case when position = 6 then 'stillbirths' end),
            max(case when position = 3 then 'population' end), max(case when position = 4 then 'published rates' end),
            max(case when position = 5 then 'birth histories' end),
            max(case when position = 7 then 'children ever born' end)
        ) as holds,
        cast(sum(cells) as bigint) as cells,
        cast(year(min(first_day)) as integer) as first_year, cast(year(max(final_day)) as integer) as last_year
    from kinds
    group by source
)
select source, holds, cells, places, first_year, last_year
from (select source, count(*) as places from core.places group by source) as counted
left join held using (source)
