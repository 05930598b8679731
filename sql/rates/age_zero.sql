-- A year's infant deaths over the mid-year population under one.
-- It is not an infant mortality rate, but it is often published as one.
-- grain: source, place, sex, subgroup and period
-- stored: per year
-- rate: deaths per 1,000 person-years
-- denominator: the mid-year population under one
select
    source, place, sex, subgroup, period, period_start, period_end, indicator,
    per_thousand(deaths, population) as rate, deaths, population as denominator,
    join_flags('a death rate at age zero, not an infant mortality rate', flag) as flag
from staging.indicator_counts
where indicator = 'imr' and population > 0 and not is_month(period)
order by place
