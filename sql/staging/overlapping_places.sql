-- The places that hold other places of their source: its aggregates, those that are another place's region, those
-- named "A and B" beside A, and any whose births and deaths are always the sums of all the others'.
-- grain: source and place
-- stored: per source
with shares as (
    select
        source, place,
        count(*) over same_period > 2 and births > 0
            and abs(2 * births - sum(births) over same_period) <= 0.001 * births
            and abs(2 * infant_deaths - sum(infant_deaths) over same_period) <= 0.001 * infant_deaths as is_the_sum
    from rates.counts
    where sex = 'total' and subgroup = 'all' and births + infant_deaths is not null and not is_month(period)
    window same_period as (partition by source, period)
)
select source, place
from core.places
qualify kind = 'aggregate' and count(*) over (partition by source) > 1
union
select source, region from core.places where region <> place
union
select whole.source, whole.place
from core.places as whole
join core.places as part on part.source = whole.source and part.place = split_part(whole.place, ' and ', 1)
where part.place <> whole.place
union
select source, place from shares group by source, place having bool_and(is_the_sum)
