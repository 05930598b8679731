-- Live births as loaded. Totals stand beside their parts, so sum bi.fact_births instead.
-- grain: source, place, sex, subgroup and period
-- stored: per source
select source, place, sex, subgroup, period, period_start, period_end, month_unknown, births, flag, load_id
from raw.births
qualify load_id = max(load_id) over (partition by source, place, sex, subgroup, period, month_unknown)
    -- Births of unknown sex or month go when a later load gives that period's sexes or months again.
    and (sex <> 'unknown' or load_id >= max(case when sex <> 'total' then load_id end)
        over (partition by source, place, subgroup, period))
    and (not month_unknown or load_id >= max(case when is_month(period) or month_unknown then load_id end) over (
        partition by source, place, sex, subgroup, year(period_start)
    ))
