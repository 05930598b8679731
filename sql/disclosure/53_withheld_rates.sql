-- The published rates whose deaths or whose denominator are withheld, in any source, or whose deaths would be few.
with gone as (
    select distinct place, sex, subgroup, period, case when measure = 'deaths' then age else 'any' end as age
    from withheld_cells
    where cohort = 'all' and measure in ('deaths', 'births', 'population')
)
select * from implied where is_small(case when deaths < 0.5 then deaths else round(deaths) end)
union
select * from implied
qualify indicator = 'u5mr' and is_small(round(
    deaths - max(deaths) filter (where indicator = 'imr') over (partition by source, place, sex, subgroup, period)
))
union
select * from implied semi join gone using (place, sex, subgroup, period, age)
union
select * from implied semi join (from gone where age = 'any') using (place, sex, subgroup, period)
