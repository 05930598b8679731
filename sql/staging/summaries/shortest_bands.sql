-- Each place's youngest band, in the period and sex that fall furthest short of a panel.
-- Among a source's many places some are suspect by chance, so one stands out only beyond that, or where more are
-- short than chance gives. A null argument narrows nothing.
-- parameters: only_source, only_place, only_period
with youngest as (
    select
        *, count(*) over () as comparisons, count(*) filter (where is_short) over () as below,
        count(distinct place) over same_panel as places, count(*) over same_panel as tries,
        count(*) filter (where is_short) over same_panel as short_tries
    from models.underregistration
    where age_from_days = 0 and expected_rate is not null and place = coalesce(only_place, place)
        and source = coalesce(only_source, source) and period = coalesce(only_period, period)
    window same_panel as (partition by panel, source)
)
select
    *, registered_rate / nullif(expected_rate, 0) as registered_share,
    is_suspect and (
        places <= 5 or shortfall_z > beyond_chance(tries) or share_z(short_tries / tries, 0.05, places) > 2
    ) as stands_out
from youngest
qualify row_number() over (
    partition by panel, source, place
    order by stands_out desc, is_suspect desc, is_short desc, expected_rate - registered_rate desc, period, sex
) = 1
