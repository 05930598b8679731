-- The items withheld anywhere in a series' year. Figures that mix its months, ages or cohorts could betray them.
select source, place, sex, subgroup, year, list(distinct item) as items
from (
    select source, place, sex, subgroup, left(period, 4)::integer as year, unnest(items) as item
    from withheld
    where cohort = 'all'
)
group by all
