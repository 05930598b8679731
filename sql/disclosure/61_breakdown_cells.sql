-- Those counts as cells for a second search. Their totals are fixed, so no group costs a place its total.
-- searched: withheld_groups
with own as (
    select counts_table, measure, place, subgroup, period, cohort, round(amount, 6) as amount
    from open_breakdowns
    where category is not null
    union
    select counts_table, measure, place, 'all', period, cohort, round(total, 6) from open_breakdowns
    union
    select table_of(source), 'deaths', place, subgroup, period, cohort, amount
    from cause_subtotals
    semi join (from open_breakdowns where dimension = 'cause') using (source, place, period, cohort)
    where has_parts and from_records
),
-- As in `cells`, a region may be in another source.
lacking as (
    select distinct counts_table, region as place from cell_places semi join own using (counts_table, place)
    except
    select counts_table, place from own
),
chosen as (
    select * from own
    union
    select lacking.counts_table, own.* exclude (counts_table) from lacking join own using (place)
)
select
    counts_table, measure, place, 'total' as sex, subgroup, period, 'all' as age, cohort, min(amount) as amount,
    0::double as slack, 1::double as worth, case when subgroup = 'all' then min(amount) else 0 end as at_least,
    case when subgroup = 'all' then min(amount) else 'infinity'::double end as at_most, null::double as births
from chosen
group by counts_table, measure, place, subgroup, period, cohort
order by all
