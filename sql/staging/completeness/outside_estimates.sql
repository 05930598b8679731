-- The rates that a register can be held against: those of surveys, and modelled estimates.
-- grain: source, survey, place, indicator and period
-- stored: per source
-- is_survey: whether it comes from birth histories
-- least_rate: the rate that the truth is all but sure to reach: the lower bound, or 85% of a rate that has none;
--     for a survey, with its many periods and rates, 2.6 standard errors down
select
    source, place, indicator, period, period_start, period_end, false as is_survey, rate, rate_low, rate_high,
    least(coalesce(rate_low, 0.85 * rate), 0.9 * rate) as least_rate
from core.published_rates
join staging.modelled_sources using (source)
where sex = 'total' and subgroup = 'all' and indicator in ('nmr', 'imr', 'u5mr') and rate > 0 and not is_month(period)
union all
select source, place, indicator, period, period_start, period_end, true, rate, rate_low, rate_high,
    least(rate - 2.6 * se, 0.9 * rate)
from survey.rates
where dimension = 'total' and years_before in ('0-4', '5-9', '10-14') and indicator in ('nmr', 'imr', 'u5mr')
    and rate > 2.6 * se and exposed >= 250 and coalesce(flag, '') not like '%not to be trusted%'
