-- The DHS Program's five rates for the windows of staging.survey_windows, with jackknife errors, limits and flags.
-- parameters: purpose, wanted, opens_at, closes_at
with estimates as (
    select
        source, survey, opens, closes, dimension, category, indicator, max(rate) filter (where cluster is null) as rate,
        jackknife_se(rate, cluster is null) as se, max(exposed) as exposed
    from staging.survey_replicates(purpose, wanted, opens_at, closes_at)
    group by source, survey, opens, closes, dimension, category, indicator
),
dated as (
    select
        *,
        case when opens > 0 then opens else interview_cmc + opens end as start_cmc,
        case
            when opens > 0 then least(closes, greatest(interview_cmc, month_code(last_interview)))
            else interview_cmc + closes
        end - 1 as end_cmc
    from estimates
    join survey.surveys using (source, survey)
)
select
    window_text(opens, closes) as years_before, source, place,
    case when dimension = 'sex' then category else 'total' end as sex,
    case when dimension in ('total', 'sex') then 'all' else dimension || ': ' || category end as subgroup,
    years_text(month_start(start_cmc), month_start(end_cmc)) as period,
    month_start(start_cmc) as period_start, last_day(month_start(end_cmc)) as period_end,
    survey, dimension, category, indicator, rate, se,
    case when rate < 2 * se then 0 else rate - 2 * se end as rate_low, rate + 2 * se as rate_high, exposed,
    nullif(
        concat_ws(
            '; ',
            case
                when rate is null then 'suppressed: no children were exposed at some age'
                else sample_flag(rate, se, exposed, 'children exposed')
            end,
            case
                when history_months < interview_cmc - start_cmc
                    + case when indicator in ('cmr', 'u5mr') then 60 when indicator = 'nmr' then 1 else 12 end
                    then 'approximate: the histories do not reach all the births that the window needs'
            end,
            flag
        ),
        ''
    ) as flag
from dated
where history_months >= interview_cmc - start_cmc - 1 and end_cmc - start_cmc >= 11
