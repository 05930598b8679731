-- The births of both sexes in the periods for which a source splits them, and those of years: as stated, or else summed.
-- grain: source, place, sex, subgroup and period
-- stored: per year
-- births: null where a part is missing
with by_sexes as (select distinct source, period, true as is_split from staging.all_births where sex <> 'total'),
of_sexes as (
    select
        source, place, 'total' as sex, subgroup, period, period_start, period_end, month_unknown,
        total_of_sexes(born.sex, births, month_unknown) as births, max(flag) filter (where births is not null) as flag
    from staging.all_births as born
    join by_sexes using (source, period)
    group by source, place, subgroup, period, period_start, period_end, month_unknown
),
by_sex as (
    select source, place, sex, subgroup, period, period_start, period_end, month_unknown, births, flag
    from staging.all_births
    left join by_sexes using (source, period)
    where sex in ('male', 'female') or is_split is null
    union all
    select * from of_sexes
)
select source, place, sex, subgroup, period, period_start, period_end, births, flag
from of_sexes
where not is_year(period)
union all
select
    source, place, sex, subgroup, left(period, 4), year_start(min(period_start)), year_end(min(period_start)),
    total_of_months(is_month(period) or month_unknown, month_unknown, births, false),
    max(flag) filter (where births is not null)
from by_sex
where is_year(period) or is_month(period)
group by source, place, sex, subgroup, left(period, 4)
