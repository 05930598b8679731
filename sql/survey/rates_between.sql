-- The five rates for the calendar months from one date to another, by any dimension or kept variable,
-- as in `from survey.rates_between('2010-01-01', '2014-12-31', 'total')`. The window stops at the interview.
-- parameters: first_date, last_date, by_dimension
select * exclude (years_before)
from staging.window_rates(
    'asked', lower(by_dimension), month_code(cast(first_date as date)), month_code(cast(last_date as date)) + 1
)
