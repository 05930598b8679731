-- staging.survey_estimates with the shared keys, limits and flags.
-- parameters: wanted, months_from, months_to, first_cmc, last_cmc
with dated as (
    select
        *,
        case
            when coalesce(last_cmc + 1 - first_cmc, months_to - months_from) >= 12 and coalesce(months_from, 0) >= 0
                then coalesce(first_cmc, interview_cmc - months_to)
            else error('A window must be at least 12 months long, and lie before the interview.')
        end as start_cmc,
        least(coalesce(last_cmc, interview_cmc - months_from - 1),
            greatest(interview_cmc, month_code(last_interview)) - 1) as end_cmc
    from survey.surveys
)
select
    source, place,
    case when dimension = 'sex' then category else 'total' end as sex,
    case when dimension in ('total', 'sex') then 'all' else dimension || ': ' || category end as subgroup,
    years_text(month_start(start_cmc), month_start(end_cmc)) as period,
    month_start(start_cmc) as period_start, last_day(month_start(end_cmc)) as period_end,
    survey, dimension, category, indicator, rate, se,
    case when rate < 2 * se then 0 else rate - 2 * se end as rate_low, rate + 2 * se as rate_high, exposed,
    join_flags(
        join_flags(
            case
                when rate is null then 'suppressed: no children were exposed at some age'
                when exposed < 250 then 'suppressed: fewer than 250 children exposed'
                when exposed < 500 then 'parentheses: 250-499 children exposed'
            end,
            case
                when rate = 0 then 'unreliable: no deaths in the sample'
                when rate is not null and se is null then 'too few clusters for a standard error'
            end
        ),
        join_flags(
            case
                when history_months < interview_cmc - start_cmc + case when indicator in ('cmr', 'u5mr') then 48
                    when indicator = 'nmr' then 0 else 6 end
                    then 'approximate: the histories do not reach all the births that the window needs'
            end,
            case
                when has_error then 'not to be trusted: the file has an error; see quality.findings'
                when deaths_without_age > 0 then 'too low: dead children with no age at death are left out'
            end
        )
    ) as flag
from staging.survey_estimates(wanted, months_from, months_to, first_cmc, last_cmc)
join dated using (source, survey)
where history_months >= interview_cmc - start_cmc - 1 and end_cmc - start_cmc >= 11
