-- Far fewer of the smallest live births than complete registers have: under 2 in 1,000 below 1,000 g, 5 below 1,500 g
-- or 1.5 before 28 weeks. England and Wales had 5.0 and 10.9 by weight in 2013, and the United States 6.8 and 14.2 in
-- 2016.
-- stored: per source
with limits as (
    select * from (
        values
            (1, 'birthweight', 1000, 0.002, 'weigh under 1,000 g'),
            (2, 'birthweight', 1500, 0.005, 'weigh under 1,500 g'),
            (3, 'gestation', 28, 0.0015, 'are born before 28 weeks')
    ) as listed (turn, dimension, cut, least_share, described)
),
counted as (
    select
        source, place, period, turn, least_share, described, sum(births) as births,
        sum_or_zero(to_value <= cut, births) as smallest
    from staging.group_counts
    join limits using (dimension)
    join reference.banded_dimensions using (dimension)
    where sex = 'total' and method = 'conventional' and is_finest and from_value is not null
    group by source, place, period, turn, cut, least_share, described, lowest
    having not bool_or(from_value < cut and to_value > cut) and count(births) = count(*) and (
        bool_or(births_from_records)
        or (min(from_value) <= lowest and sum(to_value - from_value) = max(to_value) - min(from_value))
    )
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'warning' as severity,
    'Only ' || tenths_text(per_thousand(smallest, births)) || ' in 1,000 live births ' || described
    || ', where complete registers have well over ' || tenths_text(1000 * least_share)
    || '. If such babies go unregistered, or are taken for stillbirths, the infant rate is too low. '
    || 'Compare it with others from 1,000 g, in rates.from_threshold.' as message
from counted
where births > 0 and share_z(smallest / births, least_share, births) < -3
qualify row_number() over (partition by source, place, period order by turn) = 1
