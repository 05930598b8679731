-- A rate in the first week that lies below a panel's prediction interval. Some always do, so it is a warning only where
-- chance would not give it in any of the place's periods, and the panel reaches the place's late rate.
select
    source, place, sex, subgroup, period,
    case when is_suspect and anchor_rate between lowest_x and highest_x then 'warning' else 'note' end as severity,
    'The registered rate for ' || age || ' is ' || hundredths_text(registered_rate) || ', where the ' || panel
    || ' panel expects ' || hundredths_text(expected_rate) || ' (' || hundredths_text(expected_low) || ' to '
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
from models.underregistration
where age_to_days <= 7 and is_short and registered_rate < 0.85 * expected_rate
