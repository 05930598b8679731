-- staging.neonatal_clusters summed, for the surveys that report ages in days, and dated by the births' window.
-- grain: source and survey
select
    source, place, survey,
    years_text(month_start(interview_cmc - 59), month_start(interview_cmc - 2)) as period,
    month_start(interview_cmc - 59) as period_start, last_day(month_start(interview_cmc - 2)) as period_end,
    sum(cluster.births) as births, sum(d3) as d3, sum(d5) as d5, sum(d7) as d7, sum(d8) as d8, sum(d10) as d10,
    sum(d12) as d12, sum(d28) as d28, cast(sum(sample_deaths) as bigint) as sample_deaths,
    cast(sum(sample_days_5_to_9) as bigint) as sample_days_5_to_9, sum(undated_deaths) as undated_deaths
from staging.neonatal_clusters as cluster
join survey.surveys using (source, survey)
group by source, place, survey, interview_cmc
having sum(d28) > sum(undated_deaths)
