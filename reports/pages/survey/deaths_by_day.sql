select years_before, age_days, deaths, percent_early from survey.deaths_by_day
where source = $source and survey = $survey
order by age_days, years_before
