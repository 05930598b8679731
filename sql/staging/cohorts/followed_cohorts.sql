-- The months and years whose births have been followed for a full year.
-- grain: source, place, sex, subgroup and period of birth
with table_months as (
    select
        source, place, sex, subgroup, period, period_start, period_end,
        count(*) over year_ahead as months,
        count(early_deaths) over year_ahead = 13 as splits_week,
        count(neonatal_deaths + postneonatal_deaths) over year_ahead = 13 as splits_month,
        max(neonatal_days) over year_ahead as neonatal_days
    from rates.counts
    where is_month(period) and not from_records and infant_deaths is not null and months_add_up
        and source in (select source from staging.monthly_sources)
    window year_ahead as (
        partition by source, place, sex, subgroup
        order by month_code(period_start) range between current row and 12 following
    )
    qualify months = 13
),
either_kind as (
    select source, place, sex, subgroup, period, period_start, period_end, splits_week, splits_month, neonatal_days,
        1 as preference
    from table_months
    union all
    select
        source, place, sex, subgroup, left(period, 4), min(period_start), max(period_end),
        bool_and(splits_week), bool_and(splits_month), max(neonatal_days), 1
    from table_months
    group by source, place, sex, subgroup, left(period, 4)
    having count(*) = 12
    union all
    select source, place, sex, subgroup, period, period_start, period_end, splits_week, splits_month, neonatal_days, 2
    from staging.record_periods as followed
    where is_cohort and age_to_days = 365 and not exists (
        -- A missing or suppressed cell that may hold some of its deaths.
        select 1
        from staging.record_cells as cell
        where cell.deaths is null and cell.source = followed.source and cell.place = followed.place
            and cell.sex = followed.sex and cell.subgroup = followed.subgroup
            and coalesce(cell.birth_start, add_days(cell.period_start, -365)) <= followed.period_end
            and coalesce(cell.birth_end, cell.period_end) >= followed.period_start
    )
)
select source, place, sex, subgroup, period, period_start, period_end, splits_week, splits_month, neonatal_days
from either_kind
where source not in (select source from staging.record_sources)
union all
select source, place, sex, subgroup, period, period_start, period_end, splits_week, splits_month, neonatal_days
from either_kind
where source in (select source from staging.record_sources)
qualify row_number() over (partition by source, place, sex, subgroup, period order by preference) = 1
