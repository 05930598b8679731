-- Boys' infant mortality under 1.05 times girls', beyond chance, over all of a place's periods together.
-- stored: per source
with rates as (
    select * from staging.main_rates
    left join staging.published_sizes using (source, place, sex, subgroup, period)
    where indicator = 'imr' and method in ('conventional', 'published')
),
paired as (
    select
        source, place, subgroup, boys.period, method, boys.period_start, boys.period_end, boys.rate as boys_rate,
        girls.rate as girls_rate,
        likely_deaths(boys.deaths, boys.rate, boys.likely_births, 1000) as boys_deaths,
        likely_deaths(girls.deaths, girls.rate, girls.likely_births, 1000) as girls_deaths
    from rates as boys
    join rates as girls using (source, place, subgroup, period, method)
    where boys.sex = 'male' and girls.sex = 'female'
    qualify method = min(method) over (partition by source, place, subgroup)
),
pooled as (
    select
        source, place, subgroup, years_text(min(period_start), max(period_end)) as period,
        sum(boys_rate) / sum(girls_rate) as ratio,
        sqrt(1 / (sum(boys_deaths) + 0.5) + 1 / (sum(girls_deaths) + 0.5)) as se, sum(girls_deaths) as girls_deaths
    from paired
    group by source, place, subgroup
    having sum(girls_rate) > 0
)
select
    source, place, 'total' as sex, subgroup, period, 'warning' as severity,
    'Boys'' infant mortality is ' || hundredths_text(ratio)
    || ' times girls'', where 1.1 to 1.3 is usual. Either girls are at extra risk, '
    || 'or early deaths, which are mostly of boys, are missing and the rate is too low.' as message
from pooled
where girls_deaths >= 10 and ratio < 1.05 and ratio * exp(2.6 * se) < 1.1
