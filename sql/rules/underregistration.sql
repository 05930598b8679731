-- A rate in the first week that lies below a panel's prediction interval.
-- A source with many places and years is held to a higher bar, since some always fall below by chance.
with judged as (
    select *, count(*) over (partition by panel, source, place) as chances from models.underregistration
    where age_to_days <= 7
)
select
    source, place, sex, subgroup, period,
    case when anchor_rate between lowest_x and highest_x and shortfall_sds > sqrt(2 * ln(chances)) then 'warning'
        else 'note' end as severity,
    'The registered rate for ' || age || ' is ' || hundredths_text(registered_rate) || ', where the ' || panel
    || ' panel expects '
    || hundredths_text(expected_rate) || ' (' || hundredths_text(expected_low) || ' to '
    || hundredths_text(expected_high) || '): '
    || whole_text(100 * registered_rate / expected_rate) || '% of it. '
    || coalesce('About ' || whole_text(missing_deaths) || ' deaths may be missing, and the', 'The')
    || ' infant rate may be '
    || tenths_text(expected_rate - registered_rate) || ' per 1,000 too low.'
    || case when anchor_rate not between lowest_x and highest_x then ' This is outside the panel''s range.'
        else '' end as message
from judged
where is_short and registered_rate < 0.85 * expected_rate
