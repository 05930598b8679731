-- A total for an age band that disagrees with the bands inside it.
-- stored: per source
select
    source, place, sex, subgroup, period,
    case when abs(deaths - parts_deaths) > 0.001 * deaths then 'warning' else 'note' end as severity,
    'The total for ' || age_text(age_from_days, age_to_days) || ' in ' || period || ' is ' || whole_text(deaths)
    || ' deaths, but its parts sum to ' || whole_text(parts_deaths) || case
        when finest_add_up then '. The parts agree with the infant total, so the rate uses them.'
        else '. The rate uses the total as stated' || coalesce(
            '; by the parts it would be ' || hundredths_text(abs(100 * (parts_deaths / nullif(deaths, 0) - 1)))
            || case when parts_deaths > deaths then '% higher' else '% lower' end,
            ''
        ) || '.'
    end as message
from staging.subtotals
join staging.table_deaths using (source, place, sex, subgroup, period, birth_period)
where disagrees(deaths, parts_deaths, gap_from_days is null)
    and not (finest_add_up and age_to_days - age_from_days = 365)
