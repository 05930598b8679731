-- A total for an age band that disagrees with the bands inside it.
-- stored: per source
select
    source, place, sex, subgroup, period,
    case when abs(deaths - parts_deaths) > 0.001 * deaths then 'warning' else 'note' end as severity,
    'The total for ' || age_text(age_from_days, age_to_days) || ' in ' || period || ' is ' || whole_text(deaths)
    || ' deaths, but its parts sum to ' || whole_text(parts_deaths) || '. Its rate uses the total as stated'
    || coalesce('; the parts would move it by ' || hundredths_text(100 * (parts_deaths / nullif(deaths, 0) - 1)) || '%', '') || '.' as message
from staging.subtotals
where disagrees(deaths, parts_deaths, gap_from_days is null)
