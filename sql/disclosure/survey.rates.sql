select * from shown_survey_rates
