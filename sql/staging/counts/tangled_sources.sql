-- The sources whose tables have age bands that overlap, or that end the neonatal period after 28 days.
-- Deaths of unknown age overlap a total for the first year. In any other source, the bands stand as they are.
-- grain: source
-- stored: per source
with bands as (select distinct source, age_from_days, age_to_days from staging.table_cells)
select distinct band.source
from bands as band
join bands as other on other.source = band.source
where (band.age_from_days < 28 and band.age_to_days > 28 and band.age_to_days <= 31)
    or (band.age_to_days - band.age_from_days = 365 and other.age_from_days is null)
    or (band.age_from_days <= other.age_from_days and other.age_from_days < band.age_to_days
        and (band.age_from_days <> other.age_from_days or band.age_to_days <> other.age_to_days))
