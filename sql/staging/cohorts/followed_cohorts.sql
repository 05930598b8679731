-- The months and years whose births have been followed for a full year, with those births.
-- grain: source, series and period of birth
with table_months as (
    select
        source, series, period_start, period_end, births, flag,
        count(early_deaths) over year_ahead = 13 as splits_week,
        count(neonatal_deaths + postneonatal_deaths) over year_ahead = 13 as splits_month,
        max(neonatal_days) over year_ahead as neonatal_days
    from staging.series_counts
    where is_month(period) and not from_records and infant_deaths is not null and months_add_up
    window year_ahead as (partition by series, source order by period_start rows between current row and 12 following)
    qualify month_code(lead(period_start, 12) over (partition by series, source order by period_start))
        = month_code(period_start) + 12
),
table_years as (
    select
        source, series, min(period_start) as period_start, max(period_end) as period_end,
        bool_and(splits_week) as splits_week, bool_and(splits_month) as splits_month, max(neonatal_days) as neonatal_days
    from table_months
    group by source, series, year(period_start)
    having count(*) = 12
),
from_records as (
    select source, series, period_start, period_end, splits_week, splits_month, neonatal_days
    from staging.record_periods as followed
    join staging.cohort_series using (source, place, sex, subgroup)
    where is_cohort and age_to_days = 365 and not exists (
        -- A missing or suppressed cell that may hold some of its deaths.
        select 1
        from staging.record_cells as cell
        where cell.deaths is null and cell.source = followed.source and cell.place = followed.place
            and cell.sex = followed.sex and cell.subgroup = followed.subgroup
            and coalesce(cell.birth_start, add_days(cell.period_start, -365)) <= followed.period_end
            and coalesce(cell.birth_end, cell.period_end) >= followed.period_start
    )
),
tabled as (
    select source, series, period_start, period_end, true as is_tabled from table_months
    where source in (select source from staging.record_sources)
    union all
    select source, series, period_start, period_end, true from table_years
),
others as (
    select * from table_years
    union all
    select from_records.* from from_records left join tabled using (source, series, period_start, period_end)
    where is_tabled is null
)
select source, series, period_start, period_end, births, flag, splits_week, splits_month, neonatal_days from table_months
union all
select source, series, period_start, period_end, births, flag, splits_week, splits_month, others.neonatal_days
from others
join staging.series_counts using (source, series, period_start, period_end)
where months_add_up or is_year(period)
