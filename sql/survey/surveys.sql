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
select
    source, place, survey, count(*) as births, count(distinct cluster) as clusters,
    month_start(min(interview_cmc)) as first_interview, month_start(max(interview_cmc)) as last_interview,
    cast(round(avg(interview_cmc)) as integer) as interview_cmc,
    max(interview_cmc - birth_cmc) as history_months,
    count(*) filter (where not alive and age_at_death_months is null) as deaths_without_age
from core.birth_histories
group by source, place, survey
