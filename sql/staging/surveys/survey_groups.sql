-- Which of a survey's categories are also shown merged, and the mean weight of each one's women.
-- A load in format 1 has only its labels. They are merged if they are all DHS's standard ones.
-- grain: source, survey, dimension and category
-- stored: per source
select source, survey, dimension, category, merged_into, mean_weight
from raw.survey_groups
join staging.survey_loads using (source, survey, load_id)
where part = 'births'
union all
select source, survey, dimension, category, 'Secondary or higher' as merged_into, null as mean_weight
from core.survey_categories
join staging.survey_loads using (source, survey)
left join (select distinct load_id, true as is_described from raw.survey_groups) as described using (load_id)
where part = 'births' and dimension = 'education' and is_described is null
qualify lower(category) in ('secondary', 'higher', 'more than secondary') and bool_and(
    lower(category) in ('no education', 'none', 'primary', 'secondary', 'higher', 'more than secondary')
) over (partition by source, survey)
