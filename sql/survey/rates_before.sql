-- The five rates for any years before the survey, by any dimension or kept variable,
-- as in `from survey.rates_before(0, 2, 'residence')`. Give 'total' for the whole sample.
-- parameters: first_year, last_year, by_dimension
select * from staging.survey_window(lower(by_dimension), cast(12 * first_year as integer),
    cast(12 * (last_year + 1) as integer), null, null)
