-- The one rate of each period that tells a place's story in a source: from counts where there are any. A survey gives
-- its five-year windows.
-- grain: source, place, sex, period and indicator
-- se: the standard error of a rate without counts. A publisher's limits are taken for 90% ones, which errs on the wide
--     side
select
    source, place, sex, period, period_start, period_end, indicator, method, rate, rate_low, rate_high, deaths,
    denominator, (rate_high - rate_low) / case when method = 'survey' then 4 else 3.29 end as se, flag
from staging.main_rates
where subgroup = 'all' and rate is not null and source not like '%-inputs' and coalesce(flag, '') not like '%suppressed%'
    and (method in ('conventional', 'cohort', 'published')
        or method = 'survey' and days_in(period_start, period_end) < 2200)
qualify row_number() over (
    partition by source, place, sex, period_start, period_end, indicator
    order by method <> 'conventional', method <> 'cohort', method, rate
) = 1
