select years_before, age, deaths, percent_neonatal from survey.deaths_by_month
where source = $source and survey = $survey
order by age_months, age desc, years_before
