-- Each month's rate against its year's.
-- grain: source, place, sex, subgroup, month, indicator and method
-- seasonal_index: the month's rate, where its year's is 100
with rates as (
    select * from rates.estimates where method in ('cohort', 'adjusted') and indicator in ('nmr', 'pnmr', 'imr')
)
select
    monthly.source, monthly.place, monthly.sex, monthly.subgroup, monthly.period, monthly.period_start,
    monthly.period_end,
    monthly.indicator, monthly.method, monthly.rate, monthly.deaths, 100 * monthly.rate / yearly.rate as seasonal_index
from rates as monthly
join rates as yearly
    on yearly.source = monthly.source and yearly.place = monthly.place and yearly.sex = monthly.sex
        and yearly.subgroup = monthly.subgroup and yearly.indicator = monthly.indicator
        and yearly.method = monthly.method
        and yearly.period = left(monthly.period, 4)
where is_month(monthly.period) and yearly.rate > 0
