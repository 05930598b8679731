-- Stillbirths and perinatal deaths as loaded. Totals stand beside their parts, so sum bi.fact_stillbirths instead.
-- Perinatal deaths go when a later load changes the stillbirths or the early deaths that they were loaded with.
-- grain: source, place, sex, subgroup, period and definition
-- stored: per year
with fates as (
    select
        source, place, measure, sex, subgroup, period, month_unknown, load_id, fate, new_amount,
        new_amount is distinct from old_amount and cause = 'all'
            and (measure like 'stillbirths%' or (measure = 'deaths' and age_to_days <= 7)) as changes_perinatal
    from staging.cell_fates
),
standing as (
    select
        source, place, sex, subgroup, period, month_unknown, definition, is_perinatal,
        case when fate = 'raised' then new_amount else amount end as amount, flag, load_id
    from staging.loaded_stillbirths
    left join fates using (source, place, measure, sex, subgroup, period, month_unknown, load_id)
    left join (
        select distinct source, place, sex, subgroup, period, load_id, true as is_outdated
        from fates where changes_perinatal and fate <> 'raised'
    ) as changed using (source, place, sex, subgroup, period, load_id)
    where fate = 'raised' or (fate is null and not (is_perinatal and is_outdated is not null))
    union all
    select source, place, sex, subgroup, period, month_unknown, definition, is_perinatal, new_amount, null, load_id
    from fates
    join (select distinct source, measure, definition, is_perinatal from staging.loaded_stillbirths) as measures
        using (source, measure)
    where fate = 'summed'
)
select
    source, place, sex, subgroup, period, first_day_of(period) as period_start, last_day_of(period) as period_end,
    month_unknown, definition, max_by(amount, load_id) filter (where not is_perinatal) as stillbirths,
    max_by(amount, load_id) filter (where is_perinatal) as perinatal_deaths, max(flag) as flag, max(load_id) as load_id
from standing
group by source, place, sex, subgroup, period, month_unknown, definition
