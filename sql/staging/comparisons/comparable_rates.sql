-- Headline rates, and yearly ones pooled over each longer period that another source uses, such as a survey's window.
-- A year that the period only partly covers counts in proportion. A newer survey has rates for an older one's windows.
-- is_pooled: true for a rate pooled from years
with long_periods as (
    select distinct place, sex, subgroup, indicator, period, period_start, period_end from compare.headline_rates
    where not is_year(period)
),
overlapping as (
    select
        yearly.source, place, sex, subgroup, long_period.period, long_period.period_start, long_period.period_end,
        indicator,
        method, rate, rate_low, rate_high, deaths, denominator,
        days_in(yearly.period_start, yearly.period_end) as year_days,
        days_in(greatest(yearly.period_start, long_period.period_start),
            least(yearly.period_end, long_period.period_end)) as days
    from long_periods as long_period
    join compare.headline_rates as yearly using (place, sex, subgroup, indicator)
    where is_year(yearly.period) and yearly.period_start <= long_period.period_end
        and yearly.period_end >= long_period.period_start
),
pooled as (
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator, max(method) as method,
        sum(rate * days) / sum(days) as mean_rate,
        sum_or_zero(true, rate_low * days) / sum(days) as mean_low,
        sum_or_zero(true, rate_high * days) / sum(days) as mean_high,
        sum_or_zero(true, deaths * days / year_days) as deaths,
        sum_or_zero(true, denominator * days / year_days) as denominator
    from overlapping
    group by source, place, sex, subgroup, period, period_start, period_end, indicator
    having sum(days) = days_in(period_start, period_end)
),
either_kind as (
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator, method,
        rate, rate_low, rate_high, deaths, denominator, false as is_pooled
    from compare.headline_rates
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator, method,
        coalesce(per_thousand(deaths, denominator), mean_rate),
        coalesce(per_thousand(poisson_low(deaths), denominator), case when method = 'published' then mean_low end),
        coalesce(per_thousand(poisson_high(deaths), denominator), case when method = 'published' then mean_high end),
        deaths, denominator, true
    from pooled
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator, method,
        rate, rate_low, rate_high, deaths, denominator, false
    from staging.survey_overlap_rates
)
select * from either_kind
qualify row_number()
    over (partition by source, place, sex, subgroup, period_start, period_end, indicator order by is_pooled, rate) = 1
