-- Each place is shown by its latest period that has a curve.
with fitted as (
    select source, place, sex, subgroup, period, period_end from models.age_curves
    where status = 'ok' and place = coalesce($place, place) and source = coalesce($source, source)
        and period = coalesce($period, period)
    qualify row_number() over (
        partition by source, place order by subgroup <> 'all', sex <> 'total', period_end desc, subgroup, sex
    ) = 1
)
select
    source, place, sex, subgroup, period, count(*) as bands, sum(deaths) as deaths,
    (source, place) in (
        select (source, place) from quality.finding_details where rule = 'mortality_rises_with_age'
    ) as has_hump
from fitted
join models.age_pattern using (source, place, sex, subgroup, period)
group by all
order by has_hump desc, deaths desc nulls first, source, place
