-- The infant rates under the usual limits of weight and gestation: as a source states them, else from its bands.
-- grain: source, place, period, dimension, limit and method
-- under_value: the limit, in grams or weeks
with bands as (
    select
        source, place, period, dimension, method, under_value, from_value, to_value, is_finest, rate, deaths,
        denominator
    from rates.by_group
    join (values ('birthweight', 1500), ('birthweight', 2500), ('gestation', 32), ('gestation', 37))
        as limits (dimension, under_value) using (dimension)
    where sex = 'total' and indicator = 'imr' and to_value <= under_value
),
either_way as (
    select source, place, period, dimension, method, under_value, rate, 1 as preference
    from bands
    where from_value = 0 and to_value = under_value
    union all
    select source, place, period, dimension, method, under_value, per_thousand(sum(deaths), sum(denominator)), 2
    from bands
    where is_finest and deaths is not null and denominator is not null
    group by source, place, period, dimension, method, under_value
    having sum(to_value - from_value) = under_value
)
select source, place, period, dimension, method, under_value, rate
from either_way
where rate is not null
qualify row_number() over (
    partition by source, place, period, dimension, method, under_value order by preference, rate
) = 1
