-- The rates of the first week that lie well below a panel's prediction interval. Some always do, so it is a warning
-- only where chance would not give it in any of the place's periods, and the panel reaches the place's late rate.
-- A panel that nobody vouched for gives no notes, and warns only of a third of the deaths missing.
-- grain: panel, source, place, sex, subgroup, period and age band
-- panel_name: the panel, in words
with short as (
    select
        *, case when is_suspect and anchor_rate between lowest_x and highest_x then 'warning' else 'note' end as severity,
        case when is_found then 'a panel of ' || panel_members else 'the ' || panel || ' panel' end as panel_name
    from models.underregistration
    where age_to_days <= 7 and is_short and registered_rate < 0.85 * expected_rate
)
select * from short where not is_found or (severity = 'warning' and 1.5 * registered_rate < expected_rate)
