-- The DHS Program's table 8.4: stillbirths and first-week deaths in the 60 months up to the interview, from the
-- reproductive calendar or a pregnancy history. A survey with neither has no rows.
-- grain: source, survey, dimension and category
-- dimension: total, mother_age, pregnancy_interval, residence, region, education or wealth
-- stillbirths: the weighted stillbirths, after 7 months of pregnancy or more
-- early_deaths: the weighted deaths at 0 to 6 days; null where most neonatal deaths have no age in days
-- pregnancies: the weighted live births and stillbirths
-- rate: stillbirths and early deaths per 1,000 pregnancies
-- se: its jackknife standard error
-- rate_low: the rate less 2 standard errors
-- rate_high: the rate plus 2 standard errors
-- stillbirth_rate: stillbirths per 1,000 pregnancies
-- flag: parentheses or suppressed by the Program's rule, with anything else to know. Do not publish a suppressed rate.
with clusters as (
    select * from staging.perinatal_clusters
),
totals as (
    select
        source, survey, dimension, category, sum(stillbirths) as stillbirths, sum(undated_deaths) as undated_deaths,
        case when sum(early_deaths) >= sum(undated_deaths) then sum(early_deaths) end as early_deaths,
        sum(pregnancies) as pregnancies, cast(sum(sample_stillbirths) as bigint) as sample_stillbirths,
        cast(sum(sample_early_deaths) as bigint) as sample_early_deaths,
        cast(sum(sample_pregnancies) as bigint) as sample_pregnancies
    from clusters
    group by source, survey, dimension, category
),
replicates as (
    select
        source, survey, dimension, category, true as is_whole,
        per_thousand(stillbirths + early_deaths, pregnancies) as rate
    from totals
    union all
    select
        source, survey, dimension, category, false,
        1000 * (1 - surviving(total.stillbirths + total.early_deaths, total.pregnancies,
            one.stillbirths + one.early_deaths, one.pregnancies))
    from totals as total
    join clusters as one using (source, survey, dimension, category)
),
estimates as (
    select
        source, survey, dimension, category, max(rate) filter (where is_whole) as rate,
        jackknife_se(rate, is_whole) as se
    from replicates
    group by source, survey, dimension, category
),
dated as (
    select source, place, survey, load_id, cast(round(avg(interview_cmc)) as integer) as interview_cmc
    from core.pregnancies
    group by source, place, survey, load_id
)
select
    source, place, 'total' as sex,
    case when dimension = 'total' then 'all' else dimension || ': ' || category end as subgroup,
    years_text(month_start(interview_cmc - 59), month_start(interview_cmc)) as period,
    month_start(interview_cmc - 59) as period_start, last_day(month_start(interview_cmc)) as period_end,
    survey, dimension, category, stillbirths, early_deaths, pregnancies, rate, se,
    case when rate < 2 * se then 0 else rate - 2 * se end as rate_low, rate + 2 * se as rate_high,
    per_thousand(stillbirths, pregnancies) as stillbirth_rate,
    sample_stillbirths, sample_early_deaths, sample_pregnancies,
    nullif(
        concat_ws(
            '; ', sample_flag(rate, se, sample_pregnancies, 'pregnancies'),
            case
                when early_deaths is null then 'no rate: most deaths in the first month have no age in days'
                when undated_deaths > 0.02 * early_deaths
                    then 'too low: deaths in the first month with no day are left out'
            end,
            flag
        ),
        ''
    ) as flag
from estimates
join totals using (source, survey, dimension, category)
join dated using (source, survey)
left join staging.survey_caveats using (load_id)
