-- Deaths heaped on day 7, beyond chance. A register's bar rises with the number of its years.
-- stored: per source
with judged as (
    select *, count(*) over (partition by source, place) as tries
    from quality.heaping
    where sex = 'total' and early_deaths_adjusted is not null
)
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'Day 7 has ' || tenths_text(heaping_index)
    || ' times the mean deaths of days 5 to 9, where about 1 is expected. Heaping moves deaths out of the first week'
    || coalesce(': adjusted, early neonatal deaths are '
        || printf('%+.1f', round(100 * (early_deaths_adjusted / nullif(early_deaths_reported, 0) - 1), 1)) || '%', '')
    || '. The neonatal rate is not affected.' as message
from judged
where heaping_index >= 1.5 and case
    when survey is not null then z_score > 2.5
    -- The deaths of days 5 to 9 follow from the score, whose normal form is too ready where they are few.
    else z_score > 3.5
        and share_z(heaping_index / 5, 0.2, power(2 * z_score / nullif(heaping_index - 1, 0), 2)) > beyond_chance(tries)
end
