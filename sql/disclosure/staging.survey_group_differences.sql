-- Only for the dimensions whose rates are shown.
select *
from staging.survey_group_differences
where (source, survey, dimension) in (
    select (source, survey, dimension) from shown_survey_rates where years_before = '0-9'
)
