with blanked as (
    select pools.*, is_small(deaths) or chosen is not null as is_withheld
    from (select *, table_of(source) as counts_table from cause_pools) as pools
    left join (select counts_table, place, subgroup as pool, period, true as chosen from withheld_cells)
        using (counts_table, place, pool, period)
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'imr' as indicator, cause, codes, null::varchar as parent,
    case when not is_withheld then deaths end as deaths, case when not is_withheld then deaths end as own_deaths,
    has_hidden or is_withheld as has_hidden, false as is_subtotal, false as is_detail, false as is_tangled, flag
from blanked
