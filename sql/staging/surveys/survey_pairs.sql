-- Each five-year period of an older survey that lies within the twenty years before a newer survey of its place.
-- grain: newer survey, older survey and period
-- stored: whole
-- older_source: the older survey's source
-- older_survey: the older survey
-- opens: the period's first month, as a century month code
-- closes: the month after its last
-- months_back: the months from its start to the newer survey
-- clusters: the clusters of the survey that has fewer
select
    newer.source, newer.survey, older.source as older_source, older.survey as older_survey,
    older.interview_cmc - back - 60 as opens, older.interview_cmc - back as closes,
    newer.interview_cmc - older.interview_cmc + back + 60 as months_back,
    least(newer.clusters, older.clusters) as clusters
from survey.surveys as newer
join survey.surveys as older using (place)
cross join (values (0), (60), (120)) as periods (back)
where newer.first_interview > older.last_interview and newer.interview_cmc - older.interview_cmc + back + 60 <= 240
