-- Stillbirths and perinatal deaths, with a total of the sexes and a year of its months wherever the source has none of
-- its own. Where only perinatal and early deaths are given, the stillbirths are their difference.
-- grain: source, place, sex, subgroup, period and definition
-- stored: per source
-- definition: from what age or weight a stillbirth counts, or unstated
-- preference: the order of a place's definitions; the one that it has for most periods is 1
with loaded as (
    select
        source, place, sex, subgroup, period, month_unknown, coalesce(definition, 'unstated') as definition,
        stillbirths, perinatal_deaths, flag
    from staging.all_stillbirths
),
by_sex as (
    select * from loaded where sex in ('male', 'female')
    union all
    select
        source, place, 'total', subgroup, period, month_unknown, definition,
        total_of_sexes(sex, stillbirths, month_unknown), total_of_sexes(sex, perinatal_deaths, month_unknown), max(flag)
    from loaded
    group by source, place, subgroup, period, month_unknown, definition
),
by_period as (
    select source, place, sex, subgroup, period, definition, stillbirths, perinatal_deaths, flag
    from by_sex
    where not is_year(period)
    union all
    select
        source, place, sex, subgroup, left(period, 4), definition,
        total_of_months(is_month(period) or month_unknown, month_unknown, stillbirths, false),
        total_of_months(is_month(period) or month_unknown, month_unknown, perinatal_deaths, false), max(flag)
    from by_sex
    where is_year(period) or is_month(period)
    group by source, place, sex, subgroup, left(period, 4), definition
),
preferences as (
    select
        source, place, definition,
        row_number() over (
            partition by source, place order by count(distinct period) desc, definition <> '28 weeks', definition
        ) as preference
    from by_period
    group by source, place, definition
)
select
    source, place, sex, subgroup, period, first_day_of(period) as period_start, last_day_of(period) as period_end,
    definition, preference,
    coalesce(stillbirths, case when perinatal_deaths >= early_deaths then perinatal_deaths - early_deaths end)
        as stillbirths,
    perinatal_deaths, flag
from by_period
join preferences using (source, place, definition)
left join (select source, place, sex, subgroup, period, early_deaths from rates.counts) as deaths
    using (source, place, sex, subgroup, period)
