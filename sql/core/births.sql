-- Live births as loaded. Totals stand beside their parts, so sum bi.fact_births instead.
-- grain: source, place, sex, subgroup and period
-- stored: per year
select source, place, sex, subgroup, period, period_start, period_end, month_unknown, births, flag, load_id
from raw.births
where source not in (select source from staging.revised_sources where measure = 'births')
union all
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown,
    case when fate = 'raised' then new_amount else births end as births, flag, load_id
from staging.loaded_births
left join (select * from staging.cell_fates where measure = 'births') as fates
    using (source, place, sex, subgroup, period, month_unknown, load_id)
where coalesce(fate, 'raised') = 'raised'
union all
select
    source, place, sex, subgroup, period, first_day_of(period), last_day_of(period), month_unknown, new_amount, null,
    load_id
from staging.cell_fates
where measure = 'births' and fate = 'summed'
