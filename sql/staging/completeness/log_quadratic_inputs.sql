-- staging.early_and_later with the model and the shapes of each place's part of the world.
-- grain: source, place, sex and period
-- later_deaths: the deaths after the first month that the estimate rests on; null where there are only rates
-- is_thin: whether they are fewer than 10
with located as (
    select
        places.source, places.place,
        coalesce(own.world_region, holder.world_region, above.world_region, 'elsewhere') as world_region
    from core.places as places
    left join core.places as region on region.source = places.source and region.place = places.region
    left join reference.model_b_countries as own on own.iso_code = places.iso_code
    left join reference.model_b_countries as holder on holder.country = places.region
    left join reference.model_b_countries as above on above.country = region.region
),
counted as (
    select *, sample_size * (coalesce(u5mr, imr) - coalesce(nmr, enmr, imr)) / nullif(imr, 0) as later_deaths
    from staging.early_and_later
)
select *, coalesce(later_deaths < 9.999 or sample_size = 0, false) as is_thin
from counted
join located using (source, place)
join reference.log_quadratic_shapes using (world_region, sex)
