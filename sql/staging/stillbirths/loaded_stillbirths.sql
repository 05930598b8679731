-- The stillbirths and perinatal deaths of every load, a count to a row, as revisions take them.
-- A count with no definition is taken to be of the one definition that other loads give for its place and year.
-- grain: load, measure and cell
-- stored: per source
-- measure: stillbirths or perinatal deaths, and from what age or weight
-- amount: the count
-- is_perinatal: true for perinatal deaths
with defined as (
    select
        source, place, sex, subgroup, period, month_unknown, stillbirths, perinatal_deaths, flag, load_id, adds,
        case
            when count(definition) over (partition by source, place, left(period, 4), load_id) > 0 then definition
            when min(definition) over same_year = max(definition) over same_year then min(definition) over same_year
        end as definition
    from raw.stillbirths
    join core.loads using (source, load_id)
    window same_year as (partition by source, place, left(period, 4))
)
select
    source, place, sex, subgroup, period, month_unknown, definition, is_perinatal,
    case when is_perinatal then 'perinatal deaths' else 'stillbirths' end || coalesce(' from ' || definition, '')
        as measure,
    case when is_perinatal then perinatal_deaths else stillbirths end as amount, flag, load_id, adds
from defined
cross join (values (false), (true)) as kinds (is_perinatal)
where case when is_perinatal then perinatal_deaths is not null
    else stillbirths is not null or perinatal_deaths is null end
