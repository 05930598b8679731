select survey from survey.surveys as loaded
where place = coalesce($place, place) and source = coalesce($source, source) and not exists (
    select 1 from staging.trend_points as point
    where is_survey and indicator = 'nmr' and point.source = loaded.source and point.place = loaded.place
        and point.period_end between month_start(interview_cmc - 3) and month_start(interview_cmc)
)
order by survey
