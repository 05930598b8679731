-- Deaths heaped on day 7, beyond chance.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'Day 7 has ' || tenths_text(heaping_index)
    || ' times the mean deaths of days 5 to 9, where about 1 is expected. Heaping moves deaths out of the first week'
    || coalesce(': adjusted, early neonatal deaths are '
        || printf('%+.1f', round(100 * (early_deaths_adjusted / nullif(early_deaths_reported, 0) - 1), 1)) || '%', '')
    || '. The neonatal rate is not affected.' as message
from quality.heaping
where sex = 'total' and heaping_index >= 1.5 and z_score > case when survey is null then 3.5 else 2.5 end
    and early_deaths_adjusted is not null
