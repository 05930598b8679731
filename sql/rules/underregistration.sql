-- A rate in the first week that lies below a panel's prediction interval.
-- stored: whole
select
    source, place, sex, subgroup, period, severity,
    'The registered rate for ' || age || ' is ' || hundredths_text(registered_rate) || ', where ' || panel_name
    || ' expects ' || hundredths_text(expected_rate) || ' (' || hundredths_text(expected_low) || ' to '
    || hundredths_text(expected_high) || '): ' || whole_text(100 * registered_rate / expected_rate) || '% of it. '
    || case
        when is_suspect
            then coalesce('About ' || whole_text(missing_deaths) || ' deaths (' || whole_text(missing_low) || ' to '
                || whole_text(missing_high) || ') may be missing, and the', 'The')
                || ' infant rate may be ' || tenths_text(expected_rate - registered_rate) || ' per 1,000 too low.'
        else 'Chance could explain it: one complete register in 40 falls below such an interval.'
    end
    || case when anchor_rate not between lowest_x and highest_x then ' This is outside the panel''s range.'
        else '' end as message
from staging.panel_shortfalls
