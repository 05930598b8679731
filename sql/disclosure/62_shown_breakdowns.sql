-- The counts by group and cause, blank where they are withheld.
select counts.* replace (case when chosen is null and not is_small(amount) then amount end as amount)
from open_breakdowns as counts
left join (select *, true as chosen from withheld_groups) using (counts_table, measure, place, subgroup, period, cohort)
where category is not null
