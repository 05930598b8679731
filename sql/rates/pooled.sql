-- Conventional rates for a run of years, as in `from rates.pooled(2011, 2015)`.
-- A series that lacks any of the years gives no row.
-- parameters: first_year, last_year
select
    source, place, sex, subgroup, years_text(min(period_start), max(period_end)) as period,
    min(period_start) as period_start, max(period_end) as period_end, indicator, 'conventional' as method,
    per_thousand(sum(deaths), sum(births)) as rate,
    per_thousand(poisson_low(sum(deaths)), sum(births)) as rate_low,
    per_thousand(poisson_high(sum(deaths)), sum(births)) as rate_high,
    sum(deaths) as deaths, sum(births) as denominator,
    join_flags(count_flag(sum(deaths), sum(births)),
        coalesce(max(flag) filter (where flag like 'implausible%'), max(flag))) as flag
from staging.indicator_counts
where is_year(period) and year(period_start) between first_year and last_year
group by source, place, sex, subgroup, indicator
having count(births) = max(last_year - first_year + 1) and sum(births) > 0
