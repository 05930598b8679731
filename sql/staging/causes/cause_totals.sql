-- Tables' deaths by cause for each indicator, with a total of the sexes and a year of its months wherever the source
-- has none of its own. Tables of causes leave out their zeros, so a sum is of the cells that are there.
-- grain: source, place, sex, subgroup, period, indicator and cause
-- has_hidden: true where the sum lacks a cell that is hidden or missing
with loaded as (
    select
        source, place, sex, subgroup, period, month_unknown, cause, deaths, flag,
        -- Unknown ages count in the whole first year alone.
        coalesce(age_from_days, 365) as first_day,
        case when age_from_days is null or age_to_days - age_from_days = 365 then 366 else age_to_days end as end_day,
        min(sex) over (partition by source) = 'female' and bool_or(sex = 'male') over (partition by source) as has_sexes
    from staging.all_deaths
    join staging.cause_labels using (source, cause)
    where birth_period = 'all'
),
by_sex as (
    select
        source, place, sex, subgroup, period, month_unknown, cause, first_day, end_day, deaths,
        deaths is null as has_hidden, flag
    from loaded
    where sex in ('male', 'female')
    union all
    select
        source, place, 'total', subgroup, period, month_unknown, cause, first_day, end_day,
        coalesce(max(deaths) filter (where sex = 'total'), sum(deaths)),
        count(deaths) filter (where sex = 'total') = 0 and count(deaths) < count(*), max(flag)
    from loaded
    where sex = 'total' or has_sexes
    group by source, place, subgroup, period, month_unknown, cause, first_day, end_day
),
whole_years as (
    select source, left(period, 4) as in_year
    from loaded
    where is_month(period)
    group by source, left(period, 4)
    having count(distinct period) = 12
),
dated as (
    select
        *, case when is_month(period) then left(period, 4) else period end as in_year,
        is_month(period) or month_unknown as is_part
    from by_sex
),
by_period as (
    select
        source, place, sex, subgroup, in_year as period, cause, first_day, end_day,
        coalesce(max(deaths) filter (where not is_part), sum(deaths)) as deaths,
        coalesce(bool_or(has_hidden) filter (where not is_part and deaths is not null), bool_or(has_hidden))
            as has_hidden,
        max(flag) filter (where deaths is not null) as flag
    from dated
    left join (select *, true as is_whole from whole_years) as years using (source, in_year)
    where not is_part or is_whole
    group by source, place, sex, subgroup, in_year, cause, first_day, end_day
),
inside as (
    select
        by_period.*, indicator, age_from_days, age_to_days,
        first_day >= coalesce(max(case when deaths is not null then end_day end) over (
            partition by source, place, sex, subgroup, period, indicator, cause order by first_day, end_day desc
            rows between unbounded preceding and 1 preceding
        ), 0) as is_outermost,
        min(first_day) over same_ages = age_from_days and max(case when first_day < 365 then end_day end) over same_ages
            >= age_to_days as is_spanned
    from by_period
    join reference.indicators
        on first_day >= age_from_days and (end_day <= age_to_days or indicator = 'imr') and age_to_days <= 365
    window same_ages as (partition by source, period, indicator)
)
select
    source, place, sex, subgroup, period, indicator, cause, sum(deaths) as deaths,
    bool_or(has_hidden and deaths is not null) or (bool_or(has_hidden) and (bool_or(has_hidden and first_day = 365)
        or coalesce(sum(end_day - first_day) filter (where deaths is not null), 0) < max(age_to_days - age_from_days)))
        as has_hidden,
    max(flag) as flag
from inside
where is_outermost and is_spanned
group by source, place, sex, subgroup, period, indicator, cause
