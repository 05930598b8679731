-- Where and when a file of individual deaths is complete: within it, a cell with no deaths is a true zero.
-- Months that a later table has overruled are left out.
-- grain: load, place and stretch of time
-- stored: per source
-- age_to_days: the age in days up to which the file has every death
with marked as (
    select
        source, load_id, place, deaths_from, deaths_to, born_from, born_to, age_to_days,
        exists (
            select 1 from staging.overruled_records as overruled
            where overruled.source = covered.source and overruled.place = covered.place
        ) as is_overruled
    from staging.loaded_coverage as covered
),
months as (
    select *, unnest(generate_series(month_code(deaths_from), month_code(deaths_to))) as code
    from marked
    where is_overruled
),
left_standing as (
    select
        *, code - row_number() over (partition by source, load_id, place, deaths_from, born_from order by code) as run
    from months
    where not exists (
        select 1 from staging.overruled_records as overruled
        where overruled.source = months.source and overruled.place = months.place and overruled.by_load > months.load_id
            and months.code between month_code(overruled.period_start) and month_code(overruled.period_end)
    )
)
select source, load_id, place, deaths_from, deaths_to, born_from, born_to, age_to_days from marked where not is_overruled
union all
select source, load_id, place, month_start(min(code)), last_day(month_start(max(code))), born_from, born_to, age_to_days
from left_standing
group by source, load_id, place, deaths_from, born_from, born_to, age_to_days, run
