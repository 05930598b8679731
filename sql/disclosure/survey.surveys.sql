select * replace (cast(null as bigint) as deaths_without_age) from survey.surveys
