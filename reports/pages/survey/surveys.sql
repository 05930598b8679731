select source, place, survey, births, clusters, first_interview, last_interview, has_error from survey.surveys
where place = coalesce($place, place) and source = coalesce($source, source)
    and (source, survey) in (select (source, survey) from survey.rates)
order by has_error, last_interview desc, source, survey
