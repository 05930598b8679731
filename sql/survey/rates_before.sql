-- The five rates for any years before the survey, by any dimension or kept variable,
-- as in `from survey.rates_before(0, 2, 'residence')`. Give 'total' for the whole sample.
-- parameters: first_year, last_year, by_dimension
select * exclude (years_before)
from staging.window_rates(
    'asked', lower(by_dimension), cast(-12 * (last_year + 1) as integer),
    case when first_year >= 0 then cast(-12 * first_year as integer) end
)
