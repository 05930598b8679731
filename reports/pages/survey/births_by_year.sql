select birth_year, children, births, percent_complete, sex_ratio, year_ratio from survey.births_by_year
where source = $source and survey = $survey and children = 'all'
order by birth_year desc
