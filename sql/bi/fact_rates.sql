-- Every rate. Never sum or average `rate`: filter to one row, or divide the sums of fact_deaths and fact_births.
-- grain: source, place, period, sex, subgroup, indicator and method
-- period_key: the key of bi.dim_period
-- is_headline: true for the one rate that stands for its source; see compare.headline_rates. Of stillbirth
--   and perinatal rates, it is the conventional one, or else the published
select
    source, place, period_key(estimate.period_start, estimate.period_end) as period_key, sex, subgroup, indicator,
    method,
    estimate.rate, estimate.rate_low, estimate.rate_high, estimate.flag,
    headline.method is not null or (is_of_total_births(indicator) and method = min(method)
        over (partition by source, place, sex, subgroup, estimate.period, indicator)) as is_headline
from rates.estimates as estimate
left join compare.headline_rates as headline using (source, place, sex, subgroup, period_start, period_end, indicator,
    method)
