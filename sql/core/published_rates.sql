-- Rates as their publishers gave them. The indicator is null for an age band that is not a standard one.
-- grain: source, place, sex, subgroup, period, and indicator or age band
-- stored: per source
select
    source, place, sex, subgroup, period, period_start, period_end,
    indicator, age, age_from_days, age_to_days, rate, rate_low, rate_high, rate_step, flag, load_id
from raw.published_rates
qualify load_id = max(load_id)
    over (partition by source, place, sex, subgroup, period, indicator, age_from_days, age_to_days)
