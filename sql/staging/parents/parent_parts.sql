-- The places that may add up to a parent that their source lacks: municipalities to a state of Brazil, and states to
-- Brazil or the United States. A place is here only if its source names all the parts of one of its parents.
-- grain: source and place
-- stored: per source
-- state: the state that it is, or lies in
-- state_code: the ISO code of that state
-- is_town: false for a state
-- is_needed: false for a part that need not be there, such as a state's unknown municipality
-- needed: the parts that its state needs
-- country: its country; null where the source has that place itself, or lacks some states
-- country_code: the ISO code of that country
-- states: the states that its country needs
with own as (
    select source, place, iso_code, region from staging.named_places where source = table_of(source)
),
whole_states as (select distinct source, region, true as is_whole from raw.coverage where place is null),
states as (
    select source, place, place as state, iso_code as state_code, false as is_town, true as is_needed, 1 as needed
    from own
    where regexp_matches(iso_code, '^(BR|US)-[A-Z]{2}$') and not regexp_matches(iso_code, '^US-(AS|GU|MP|PR|UM|VI)$')
),
towns as (
    select
        source, place, state, known.iso_code as state_code, true as is_town,
        regexp_matches(place, ' [(][0-9]{7}[)]$') as is_needed, municipalities as needed, is_whole
    from own
    join staging.brazil_states as known on known.state = own.region
    left join whole_states using (source, region)
    where is_whole or regexp_matches(place, ' [(][0-9]{7}[)]$|^(Unknown municipality|Municipality [0-9]{6}) [(]')
),
parts as (
    select * from states
    union all
    select source, place, state, state_code, is_town, is_needed, needed
    from towns
    left join (select source, state_code, true as is_named from states) as named using (source, state_code)
    where is_named is null
    qualify is_whole or sum(case when is_needed then 1 else 0 end) over (partition by source, state_code) = needed
),
countries as (
    select source, left(state_code, 2) as letters, min(country) as country, min(country_code) as country_code,
        min(states) as states
    from parts
    join (values ('BR', 'BRA', 'Brazil', 27), ('US', 'USA', 'United States', 51))
        as federations (alpha_2, country_code, country, states) on alpha_2 = left(state_code, 2)
    group by source, left(state_code, 2)
    having count(distinct state_code) = min(states)
),
lacking as (
    select countries.source, letters, coalesce(aliased.place, country) as country, country_code, states
    from countries
    left join raw.aliases as aliased on aliased.alias = lower(country)
    left join own on own.source = countries.source and own.iso_code = country_code
    where own.place is null
)
select parts.source, place, state, state_code, is_town, is_needed, needed, country, country_code, states
from parts
left join lacking on lacking.source = parts.source and letters = left(state_code, 2)
where is_town or country is not null
