-- Boys' infant mortality under 1.05 times girls', beyond chance, over all of a place's periods together.
-- stored: per source
with paired as (
    select
        source, place, subgroup, boys.period, method, boys.period_start, boys.period_end, boys.rate as boys_rate,
        girls.rate as girls_rate,
        boys.deaths as boys_deaths, girls.deaths as girls_deaths
    from staging.period_rates as boys
    join staging.period_rates as girls using (source, place, subgroup, period, indicator, method)
    where boys.sex = 'male' and girls.sex = 'female' and indicator = 'imr' and method in ('conventional', 'published')
    qualify method = min(method) over (partition by source, place, subgroup)
),
pooled as (
    select
        source, place, subgroup, years_text(min(period_start), max(period_end)) as period,
        sum(boys_rate) / sum(girls_rate) as ratio,
        -- Published rates are allowed the error of 1,000 deaths of each sex a period.
        sqrt(1 / (coalesce(sum(boys_deaths), 1000 * count(*)) + 0.5) + 1
            / (coalesce(sum(girls_deaths), 1000 * count(*)) + 0.5)) as se,
        sum(coalesce(girls_deaths, 1000)) as girls_deaths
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
