-- A sex ratio at birth outside 100 to 110 boys for 100 girls, beyond chance.
-- stored: per source
with paired as (
    select source, place, subgroup, period, boys.births as boys, girls.births as girls
    from staging.births as boys
    join staging.births as girls using (source, place, subgroup, period)
    where boys.sex = 'male' and girls.sex = 'female' and not is_month(period) and girls.births > 0
)
select
    source, place, 'total' as sex, subgroup, period, 'warning' as severity,
    'There are ' || whole_text(100 * boys / girls) || ' boys born for 100 girls, where 103 to 107 is natural. '
    || case
        when boys > girls
            then 'Either parents select for sons before birth, as is known in parts of Asia and the Caucasus, and the '
                || 'counts are right; or girls'' births are missing, which would make their rate too high.'
        else 'Boys'' births may be missing, which would make their rate too high, or the sexes may be swapped.'
    end as message
from paired
where share_z(boys / (boys + girls), 100 / 200, boys + girls) < -4
    or share_z(boys / (boys + girls), 110 / 210, boys + girls) > 4
