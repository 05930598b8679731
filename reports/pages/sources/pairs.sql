-- Each source against the one that can explain the most.
with period_pairs as (
    select * from compare.sources
    where place = $place and sex = $sex and subgroup = $subgroup and indicator = $indicator
        and period = $period and period_start = $period_start
)
select
    source, method, rate, other_source, other_method, other_rate, difference, deaths_difference,
    due_to_deaths, due_to_births, due_to_method, outside_interval, explanation
from period_pairs
where other_source = (
    select source from period_pairs group by source, method
    order by method <> 'conventional', count(due_to_deaths) desc, max(abs(difference)), source
    limit 1
)
order by due_to_deaths is null, abs(difference) desc, source
