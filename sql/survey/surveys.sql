-- The surveys.
-- grain: source and survey
-- stored: per source
-- births: the births in its histories, unweighted
-- clusters: its primary sampling units
-- first_interview: the first day of the first month of fieldwork
-- last_interview: the first day of its last month
-- interview_cmc: the mean month of interview, which dates its windows
-- history_months: how far back its histories go
-- deaths_without_age: dead children with no age at death, who are left out of every rate
-- has_error: whether its loader found an error, such as births left out of the histories
select
    source, place, survey, count(*) as births, count(distinct cluster) as clusters,
    month_start(min(interview_cmc)) as first_interview, month_start(max(interview_cmc)) as last_interview,
    cast(round(avg(interview_cmc)) as integer) as interview_cmc,
    max(interview_cmc - birth_cmc) as history_months,
    count(*) filter (where not alive and age_at_death_months is null) as deaths_without_age,
    bool_or(faulty.load_id is not null) as has_error
from core.birth_histories
left join (select distinct load_id from core.load_findings where severity = 'error') as faulty using (load_id)
group by source, place, survey
