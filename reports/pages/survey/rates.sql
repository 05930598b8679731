-- A rate that rests on under 250 children is not shown.
select
    survey, years_before, period, dimension, category, indicator,
    columns(['rate', 'se', 'rate_low', 'rate_high']) * case when exposed >= 250 then 1 end, exposed, flag
from survey.rates
left join core.survey_categories using (source, survey, dimension, category)
where source = $source and survey = $survey
order by list_position($names, dimension), dimension, period_end desc, position, category not like '<%',
    category = 'female', category like 'Average%', category, indicator
