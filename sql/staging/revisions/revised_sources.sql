-- The counts of which a source has several loads. Only there can one load revise another, or add to it.
-- grain: source and measure
-- stored: per source
-- measure: births, deaths or population
with loads as (
    select source, 'births' as measure, load_id from raw.births
    union select source, 'births', load_id from raw.stray_births
    union select source, 'deaths', load_id from raw.deaths
    union select source, 'population', load_id from raw.population
)
select source, measure from loads group by source, measure having count(*) > 1
