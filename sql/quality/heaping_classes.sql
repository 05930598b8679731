-- How many surveys or years fall in each heaping class, among those with at least 30 neonatal deaths.
-- grain: region and class
-- region: the places' region, or all
-- series: the number of surveys, or of places' periods
with classed as (
    select coalesce(region, 'no region') as region, heaping_class
    from quality.heaping
    join core.places using (source, place)
    where sex = 'total' and subgroup = 'all' and flag is null
)
select region, heaping_class, count(*) as series from classed group by region, heaping_class
union all
select 'all', heaping_class, count(*) from classed group by heaping_class
