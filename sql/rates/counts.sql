-- Births, population and each indicator's deaths, side by side: the counts behind every period rate.
-- A count is null where it is missing or suppressed, or where the bands do not allow it.
-- grain: source, place, sex, subgroup and period
-- stored: per year
-- unplaced_share: the largest share of its deaths or births that its sexes or its months leave out
-- months_add_up: false where the year's months differ from it by over 1%, in deaths or in births
-- births_from: the source that the births are borrowed from; null where they are its own
-- from_records: true where the deaths were counted from individual records
with tabled as (select * from staging.table_deaths where birth_period = 'all'),
-- Records stand in only where a table has no infant total.
deaths as (
    select
        source, place, sex, subgroup, period,
        tabled.source is null or (tabled.infant_deaths is null and recorded.infant_deaths is not null) as from_records,
        coalesce(tabled.period_start, recorded.period_start) as period_start,
        coalesce(tabled.period_end, recorded.period_end) as period_end,
        if(from_records, recorded.early_deaths, tabled.early_deaths) as early_deaths,
        if(from_records, recorded.late_deaths, tabled.late_deaths) as late_deaths,
        if(from_records, recorded.neonatal_deaths, tabled.neonatal_deaths) as neonatal_deaths,
        if(from_records, recorded.postneonatal_deaths, tabled.postneonatal_deaths) as postneonatal_deaths,
        if(from_records, recorded.infant_deaths, tabled.infant_deaths) as infant_deaths,
        if(from_records, recorded.unknown_age_deaths, tabled.unknown_age_deaths) as unknown_age_deaths,
        if(from_records, recorded.neonatal_days, tabled.neonatal_days) as neonatal_days,
        case when not from_records
            then join_flags(flag, case when inconsistent then 'a total disagrees with its parts' end) end as flag
    from tabled
    full join staging.record_deaths as recorded using (source, place, sex, subgroup, period)
),
population as (
    select source, place, sex, subgroup, period, population from staging.all_population where sex in ('male', 'female')
    union all
    select source, place, 'total', subgroup, period, total_of_sexes(sex, population, false)
    from staging.all_population
    group by source, place, subgroup, period
),
joined as (
    select
        source, place, sex, subgroup, period,
        coalesce(deaths.period_start, born.period_start) as period_start,
        coalesce(deaths.period_end, born.period_end) as period_end,
        births, population, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths,
        unknown_age_deaths, neonatal_days, from_records,
        join_flags(deaths.flag,
            case when born.flag is distinct from deaths.flag then 'births ' || born.flag end) as flag,
        births_from
    from deaths
    full join staging.births as born using (source, place, sex, subgroup, period)
    left join population using (source, place, sex, subgroup, period)
),
sexes as (
    select
        source, place, subgroup, period,
        max(infant_deaths) filter (where sex = 'total') as total_deaths,
        max(births) filter (where sex = 'total') as total_births,
        sum_if_all(sex <> 'total', infant_deaths, 2) as sexes_deaths,
        sum_if_all(sex <> 'total', births, 2) as sexes_births
    from joined
    where source in (select source from joined where sex <> 'total')
    group by source, place, subgroup, period
    having abs(sexes_deaths - total_deaths) > 0.01 * total_deaths
        or abs(sexes_births - total_births) > 0.01 * total_births
),
months as (
    select
        source, place, sex, subgroup, left(period, 4) as in_year,
        max(infant_deaths) filter (where is_year(period)) as year_deaths,
        max(births) filter (where is_year(period)) as year_births,
        sum_if_all(is_month(period), infant_deaths, 12) as months_deaths,
        sum_if_all(is_month(period), births, 12) as months_births
    from joined
    group by source, place, sex, subgroup, left(period, 4)
    having abs(months_deaths - year_deaths) > 0.01 * year_deaths
        or abs(months_births - year_births) > 0.01 * year_births
)
select
    source, place, sex, subgroup, period, period_start, period_end, births, population,
    early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths, unknown_age_deaths, neonatal_days,
    from_records, year_deaths is null and year_births is null as months_add_up,
    greatest(
        0, 1 - sexes_deaths / nullif(total_deaths, 0), 1 - sexes_births / nullif(total_births, 0),
        1 - months_deaths / nullif(year_deaths, 0), 1 - months_births / nullif(year_births, 0)
    ) as unplaced_share,
    nullif(
        concat_ws(
            '; ', flag,
            parts_flag(sex <> 'total', total_deaths, sexes_deaths, 'deaths', 'sex'),
            parts_flag(sex <> 'total', total_births, sexes_births, 'births', 'sex'),
            parts_flag(is_month(period), year_deaths, months_deaths, 'deaths', 'month'),
            parts_flag(is_month(period), year_births, months_births, 'births', 'month')
        ),
        ''
    ) as flag,
    births_from
from (select *, case when is_month(period) then left(period, 4) else period end as in_year from joined) as dated
left join sexes using (source, place, subgroup, period)
left join months using (source, place, sex, subgroup, in_year)
order by place
