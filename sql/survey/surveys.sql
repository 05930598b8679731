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
-- programme: DHS or MICS; null for any other
-- birth_size_years: the years before the interview for which the size at birth was asked, five at most
-- flag: what makes all of its rates partial or biased
with counted as (
    select
        source, place, survey, load_id, count(*) as births, count(distinct cluster) as clusters,
        month_start(min(interview_cmc)) as first_interview, month_start(max(interview_cmc)) as last_interview,
        cast(round(avg(interview_cmc)) as integer) as interview_cmc,
        max(interview_cmc - birth_cmc) as history_months,
        count(*) filter (where not alive and age_at_death_months is null) as deaths_without_age,
        max(interview_cmc - birth_cmc) filter (where birth_size is not null) as size_months
    from core.birth_histories
    group by source, place, survey, load_id
)
select
    counted.source, place, survey, births, clusters, first_interview, last_interview, interview_cmc, history_months,
    deaths_without_age, coalesce(has_error, false) as has_error,
    case when format = 'mics' then 'MICS' when format in ('dhs', 'ipums-dhs') then 'DHS' end as programme,
    coalesce(calendar, 'gregorian') as calendar, coalesce(calendar_shift, 0) as calendar_shift,
    case when size_months is not null then cast(least(5, greatest(1, (size_months + 2) // 12)) as integer) end
        as birth_size_years,
    join_flags(
        flag, case when deaths_without_age > 0 then 'too low: dead children with no age at death are left out' end
    ) as flag
from counted
left join (select load_id, format from raw.loads) as loads using (load_id)
left join (select load_id, calendar, calendar_shift from raw.survey_calendars) as calendars using (load_id)
left join staging.survey_caveats using (load_id)
