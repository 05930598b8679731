-- Births, with a total of the sexes and a year of its months wherever the source has none of its own.
-- grain: source, place, sex, subgroup and period
-- stored: per year
with by_sexes as (select distinct source from staging.all_births where sex <> 'total'),
by_sex as (
    select source, place, sex, subgroup, period, period_start, period_end, month_unknown, births, flag
    from staging.all_births
    where sex in ('male', 'female') or source not in (select source from by_sexes)
    union all
    select
        source, place, 'total', subgroup, period, period_start, period_end, month_unknown,
        total_of_sexes(sex, births, month_unknown), max(flag) filter (where births is not null)
    from staging.all_births
    where source in (select source from by_sexes)
    group by source, place, subgroup, period, period_start, period_end, month_unknown
),
by_period as (
    select source, place, sex, subgroup, period, period_start, period_end, births, flag
    from by_sex
    where not is_year(period)
    union all
    select
        source, place, sex, subgroup, left(period, 4), year_start(min(period_start)), year_end(min(period_start)),
        total_of_months(is_month(period) or month_unknown, month_unknown, births, false),
        max(flag) filter (where births is not null)
    from by_sex
    where is_year(period) or is_month(period)
    group by source, place, sex, subgroup, left(period, 4)
)
select * from by_period where births is not null
