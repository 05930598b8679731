-- The windows that a purpose needs of each survey, and the dimension that each is asked by; * is all but birth size.
-- A window runs from the month `opens` up to the month `closes`. They are century month codes if positive, and
-- otherwise count back from each woman's interview. The purpose `asked` takes its window from the other parameters.
-- parameters: purpose, wanted, opens_at, closes_at
select source, survey, by_what, opens, closes
from survey.surveys
cross join (
    values
        ('chapter', 'total', -60, 0), ('chapter', 'total', -120, -60), ('chapter', 'total', -180, -120),
        ('chapter', '*', -120, 0),
        ('appendix', 'total', -60, 0), ('appendix', 'total', -120, -60), ('appendix', 'total', -180, -120),
        ('appendix', 'total', -120, 0), ('appendix', 'residence', -120, 0), ('appendix', 'region', -120, 0),
        ('five years', '*', -60, 0), ('differences', '*', -120, 0)
) as listed (needed_for, by_what, opens, closes)
where needed_for = purpose
union all
select source, survey, 'birth_size', -12 * birth_size_years, 0
from survey.surveys
where purpose in ('chapter', 'five years') and birth_size_years is not null
union all
select
    source, survey, 'total',
    12 * (year(first_interview) - back - 1900) + 1, 12 * (year(first_interview) - back - 1899) + 1
from (select source, survey, first_interview, unnest(generate_series(1, 20)) as back from survey.surveys) as years
where purpose = 'years'
union all
select distinct source, survey, 'total', opens, closes from staging.survey_pairs where purpose = 'overlaps'
union all
select
    source, survey, wanted,
    case
        when closes_at - opens_at >= 12 and (opens_at > 0 or closes_at <= 0) then opens_at
        else error('A window must be at least 12 months long, and lie before the interview.')
    end,
    closes_at
from survey.surveys
where purpose = 'asked'
