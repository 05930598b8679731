-- Boys' infant rate against girls'.
-- grain: source, place and period
-- boys_rate: the boys' rate
-- girls_rate: the girls'
-- direction: how the boys' stands to the girls'; see compare.changes
select
    source, place, period, period_end, method, boys.rate as boys_rate, girls.rate as girls_rate,
    direction_of(gap_z(
        boys.rate, boys.deaths, boys.denominator, boys.se, girls.rate, girls.deaths, girls.denominator, girls.se
    )) as direction
from staging.place_rates as boys
join staging.place_rates as girls using (source, place, period, period_start, period_end, indicator, method)
where indicator = 'imr' and boys.sex = 'male' and girls.sex = 'female'
