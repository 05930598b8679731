select adjustment, indicator, rate, se, rate_low, rate_high, flag from survey.neonatal_rates
where source = $source and survey = $survey
order by list_position(['reported', 'adjusted', 'exact', 'wide'], adjustment), indicator
