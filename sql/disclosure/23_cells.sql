-- The cells that are searched for sums: one for each key of each table, in a fixed order.
-- searched: withheld_cells
-- births: the births of the cell's row, which tell whether its parts leave anybody out
with stated as (
    select *, 0 as slack, (item = 'band')::integer as preference from counted where not is_too_fine
    union all by name
    select * from breakdown_totals
    union all by name
    select unnest(list_distinct([source, births_source])) as source, 'deaths' as measure,
        place, sex, subgroup, period, age, 'all' as cohort, 0.1 as worth, slack,
        case when deaths < 0.5 then deaths else round(deaths) end as amount, 2 as preference
    from implied
    where deaths is not null and age_to_days <= 365
    union all by name
    select * from other_counts
),
own as (
    select table_of(source) as counts_table, * from stated
),
-- A region's total protects or betrays its places just as well from another source.
lacking as (
    select distinct counts_table, region as place from cell_places semi join own using (counts_table, place)
    except
    select counts_table, place from own
),
borrowed as (
    select lacking.counts_table, own.* exclude (counts_table) from lacking join own using (place) where slack = 0
),
chosen as (
    select * from (from own union all by name from borrowed)
    qualify row_number() over (
        partition by counts_table, measure, place, sex, subgroup, period, age, cohort order by preference, source, amount
    ) = 1
)
select
    counts_table, measure, place, sex, subgroup, period, age, cohort, round(amount, 6) as amount, slack::double as slack,
    worth::double as worth, coalesce(at_least, 0)::double as at_least,
    coalesce(at_most::double, 'infinity'::double) as at_most,
    case when measure = 'deaths' then max(amount) filter (where measure = 'births')
        over (partition by counts_table, place, sex, subgroup, period) end as births
from chosen
order by counts_table, measure, place, sex, subgroup, period, age, cohort
