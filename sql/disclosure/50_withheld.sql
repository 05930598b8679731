-- The items to blank in each row, such as births, imr or nmr. `withheld_cells` is the search's answer.
with keyed as (
    select table_of(source) as counts_table, * from counted
)
select source, place, sex, subgroup, period, cohort, list(item) as items
from keyed
left join (select *, true as chosen from withheld_cells)
    using (counts_table, measure, place, sex, subgroup, period, age, cohort)
where chosen or is_too_fine or is_small(amount)
group by all
