-- Individual infant deaths by one dimension at a time. Each dimension holds every death, by its year and again by the
-- year of birth, so sum within one dimension and one year_of.
-- grain: source, place, year, kind of year, dimension, category and stage
-- year_of: death or birth: the event whose year the period is
-- category: the group, or unknown
-- stage: early, late, postneonatal, unknown; or neonatal or infant where the age is known no better
select
    source, place, period, period_start, period_end, year_of, dimension, category, from_value, to_value, stage,
    years.linked, deaths
from staging.standing_deaths
join (select * from core.breakdowns where measure = 'deaths' and dimension <> 'cause') as years
    using (source, place, period, year_of, dimension)
