-- The places of each source. Those of `NAME: totals` hold the places of NAME.
-- grain: source and place
-- stored: per source
-- name_in_file: the name or code that the latest file used; null for a place that was summed from its parts
with strays as (
    select source, place from raw.stray_births
    union
    select source, place from raw.stray_deaths
),
counted as (
    select source, place from core.births
    union all select source, place from core.deaths
    union all select source, place from core.coverage
    union all select source, place from raw.stillbirths
    union all select source, place from raw.population
    union all select source, place from raw.published_rates
),
only_strays as (
    select source, place from strays
    except
    select source, place from counted where source in (select source from strays)
),
summed as (
    select source, place from staging.summed_cells
    union
    select source, place from staging.summed_periods
),
parents as (
    select totals_of(source) as source, state as place, state_code as iso_code, 'Brazil' as region, 'subnational' as kind
    from staging.parent_parts
    where is_town
    union
    select
        totals_of(source), country, country_code,
        case country_code when 'BRA' then 'South America' else 'Northern America' end, 'country'
    from staging.parent_parts
)
select source, place, name_in_file, iso_code, region, kind
from staging.named_places
left join (select *, true as is_stray from only_strays) as set_aside using (source, place)
where is_stray is null
union all
select source, place, null, parents.iso_code, parents.region, parents.kind
from parents
join summed using (source, place)
left join staging.named_places as named using (source, place)
where named.kind is null
