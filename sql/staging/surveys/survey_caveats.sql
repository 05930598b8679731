-- What a loader found that makes a survey's rates partial or biased, as a flag for them.
-- grain: load
-- has_error: whether any finding is an error
select
    load_id, bool_or(severity = 'error') as has_error,
    nullif(
        concat_ws(
            '; ',
            max(case when severity = 'error'
                then 'not to be trusted: the file has an error; see quality.findings' end),
            max(case when rule = 'incomplete_histories'
                then 'partial: mothers have births that are not in the file' end),
            max(case when rule = 'part_of_sample'
                then 'partial: only a part of the survey''s sample' end),
            max(case when rule = 'births_left_out'
                then 'partial: births that could not be used are left out' end),
            max(case when rule = 'survey_without_weights'
                then 'unweighted: the file gives no sampling weights' end),
            max(case when rule = 'living_with_age_at_death'
                then 'too low: children with an age at death count as alive' end),
            max(case when rule = 'death_after_interview'
                then 'approximate: some ages at death had not been reached' end),
            max(case when rule = 'age_at_death_imputed' and severity <> 'note'
                then 'approximate: many ages at death are imputed' end),
            max(case when rule = 'long_fieldwork'
                then 'approximate: the interviews span over three years' end)
        ),
        ''
    ) as flag
from core.load_findings
group by load_id
