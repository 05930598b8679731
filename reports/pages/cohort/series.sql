select
    source, place, subgroup, sex, count(*) filter (where is_month(period)) as months,
    sum(deaths) filter (where is_year(period)) as deaths
from rates.cohort
where indicator = 'imr' and place = coalesce($place, place) and source = coalesce($source, source)
group by source, place, subgroup, sex
qualify row_number() over (partition by source, place order by subgroup <> 'all', sex <> 'total', subgroup, sex) = 1
order by months > 0 desc, sum(deaths) desc, source, place
