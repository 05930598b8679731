-- The rates that missing early deaths are sought in: those of whole populations, with the size behind them.
-- Deaths of unknown age are shared out, so that they are not taken for missing ones.
-- grain: source, place, sex and period
-- raised: what the early rates were multiplied by for that
-- size: the births, as counted or likely; null where they cannot be told, and for a survey
-- is_register: whether the rates are neither a survey's nor modelled
with sized as (
    select
        *, case when sample_size is not null and nmr + pnmr > 0 then greatest(1, imr / (nmr + pnmr)) else 1 end as raised
    from staging.age_rates
    left join staging.published_sizes using (source, place, sex, subgroup, period)
    left join (select source, true as is_modelled from staging.modelled_sources) as modelled using (source)
    where subgroup = 'all'
)
select
    source, place, sex, period, period_start, period_end, method, enmr * raised as enmr, nmr * raised as nmr, imr,
    case when u5mr > coalesce(imr, nmr, 0) then u5mr end as u5mr, sample_size, births, raised,
    coalesce(births, likely_births) as size, method <> 'survey' and is_modelled is null as is_register
from sized
