-- A year's deaths, each over the births of the year in which the child was born. It needs the year of birth.
-- grain: source, place, sex, subgroup, year and indicator
-- stored: per year, with the year before
-- rate: deaths per 1,000 live births
-- denominator: the number of births that gives the rate from the deaths
with triangles as (
    select
        triangle.source, triangle.place, triangle.sex, triangle.subgroup, triangle.period, birth_year, indicator,
        for_indicator_of_four(
            indicator, triangle.early_deaths, triangle.neonatal_deaths, triangle.postneonatal_deaths,
            triangle.infant_deaths
        ) as deaths,
        triangle.infant_deaths, allocated_deaths, born.births,
        level_flag(born.subgroup, born.infant_deaths, born.neonatal_deaths, born.births) is not null
            and born.period <> triangle.period as follows_implausible
    from staging.triangles as triangle
    join rates.counts as born
        on born.source = triangle.source and born.place = triangle.place and born.sex = triangle.sex
            and born.subgroup = triangle.subgroup and born.period = cast(triangle.birth_year as varchar)
    cross join reference.indicators
    where age_to_days <= 365 and born.births > 0
        and (basis <> 'allocated' or allocated_deaths = 0)  -- Those fail the test below, so they need no join.
),
summed as (
    select
        source, place, sex, subgroup, period, indicator, sum(per_thousand(deaths, births)) as rate,
        sum(deaths) as deaths,
        max_by(births, birth_year) as births, bool_or(follows_implausible) as follows_implausible
    from triangles
    group by source, place, sex, subgroup, period, indicator
    having count(deaths) = 2 and sum(allocated_deaths) <= 0.1 * sum(infant_deaths)
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator,
    rate, summed.deaths, coalesce(per_thousand(summed.deaths, rate), summed.births) as denominator,
    join_flags(case when follows_implausible then 'uses the births of a year whose rate is implausible' end,
        flag) as flag
from summed
join staging.indicator_counts using (source, place, sex, subgroup, period, indicator)
order by place
