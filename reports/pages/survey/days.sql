select age_days, deaths, series from survey.neonatal_days
unpivot (deaths for series in (reported_deaths as 'As reported', adjusted_deaths as 'Adjusted'))
where source = $source and survey = $survey and age_days <= 15
order by series desc, age_days
