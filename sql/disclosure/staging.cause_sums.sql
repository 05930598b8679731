-- Each cause is shown whole or withheld, subtotals too. The sums that would tell of other cells are left blank.
with chosen as (
    select counts_table, place, period, cohort, subgroup, true as is_chosen
    from (from withheld_cells union by name from withheld_groups)
    where measure = 'deaths' and sex = 'total' and age = 'all'
),
blanked as (
    select
        source, place, 'total' as sex, 'all' as subgroup, period, 'imr' as indicator,
        case cohort when 'all' then 'conventional' else 'cohort' end as method, list, code, from_records, amount,
        is_all_home, is_chosen is not null or is_small(amount) as is_withheld
    from (select *, table_of(source) as counts_table from cause_subtotals) as subtotals
    left join chosen using (counts_table, place, period, cohort, subgroup)
    left join (select distinct source, place, period, cohort, true as is_open from open_breakdowns where dimension = 'cause')
        using (source, place, period, cohort)
    where is_open or not from_records
)
select sums.* replace (
    case when not is_withheld then amount end as deaths,
    case when not is_withheld and is_all_home then amount end as home_deaths,
    is_withheld or may_lack or coalesce(amount < 0.998 * deaths, false)
        or (list <> 'as_published' and coalesce(infant_deaths - listed_deaths > greatest(0.5, 0.001 * infant_deaths), false)
            and not from_records) as may_lack,
    is_rankable and coalesce(deaths > most_unranked, true) as is_rankable,
    case when from_records then listed_deaths end as listed_deaths,
    null::double as most_unranked
)
from staging.cause_sums as sums
join blanked using (source, place, sex, subgroup, period, indicator, method, list, code, from_records)
left join (select source, place, sex, subgroup, period, infant_deaths from rates.counts)
    using (source, place, sex, subgroup, period)
